"""Old import paths, which keep working because labs hold copies of chapters that use them."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Old place to new, inside pumplib: "module" for a whole module, "module:name" for one name.
MOVED = {
    "archive:Lab": "lab.folder:LabFolder",
    "archive.acceptance": "analysis.acceptance",
    "archive.acceptance:record_verdict": "edit.verdicts:record_verdict",
    "archive.amend": "edit.amend",
    "archive.audit": "analysis.audit",
    "archive.check": "edit.check",
    "archive.check:Fault": "edit.check:FileFault",
    "archive.create": "edit.create",
    "archive.duty": "studies.duty",
    "archive.energy": "studies.energy",
    "archive.export": "export",
    "archive.faults": "studies.faults",
    "archive.intake": "edit.add",
    "archive.intake:Intake": "lab.intake:Intake",
    "archive.intake:reduce_sheet": "lab.intake:reduce_sheet",
    "archive.lab": "lab.folder",
    "archive.lab:Lab": "lab.folder:LabFolder",
    "archive.labdata": "lab.labdata",
    "archive.motor_classes": "studies.motor_classes",
    "archive.pump_types": "studies.pump_types",
    "archive.ranking": "studies.ranking",
    "archive.records": "lab.records",
    "archive.records.guarantee": "lab.records.guarantee",
    "archive.records.rig": "lab.records.rig",
    "archive.regulation_example": "handbook.regulation_example",
    "archive.simulate": "edit.simulate",
    "archive.suction": "studies.suction",
    "archive.uncertainty": "analysis.uncertainty",
    "archive.uncertainty:Comparison": "studies.comparison:Comparison",
    "archive.uncertainty:Difference": "studies.comparison:Difference",
    "archive.uncertainty:compare_runs": "studies.comparison:compare_runs",
    "archive.wear": "studies.wear",
    "figures.bubble": "handbook.bubble",
    "figures.cavitation": "handbook.cavitation",
    "figures.displacement_sections": "handbook.displacement_sections",
    "figures.duty_ranges": "handbook.duty_ranges",
    "figures.hydraulics": "handbook.hydraulics",
    "figures.impellers": "handbook.impellers",
    "figures.intakes": "handbook.intakes",
    "figures.principles": "handbook.principles",
    "figures.regulation": "handbook.regulation",
    "figures.rigs": "handbook.rigs",
    "figures.rotodynamic_sections": "handbook.rotodynamic_sections",
    "figures.scaling": "handbook.scaling",
    "figures.stations": "handbook.stations",
    "figures.suction": "handbook.suction",
    "physics.acceptance:Trace": "physics.acceptance:JudgedCurve",
    "physics.acceptance:find_outlier": "physics.outliers:find_outlier",
}


def moved_names(module: str) -> Callable[[str], Any]:
    """A ``__getattr__`` for a module that still exists, and has lost some names."""

    def find(name: str) -> Any:
        path = module.removeprefix("pumplib.")
        if name == "__all__":
            moved = [old.partition(":")[2] for old in MOVED if old.startswith(f"{path}:")]
            return [own for own in vars(sys.modules[module]) if own[0] != "_"] + moved
        if f"{path}.{name}" in MOVED:
            return import_module(f"{module}.{name}")
        if f"{path}:{name}" not in MOVED:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        return _load(MOVED[f"{path}:{name}"])

    return find


def install() -> None:
    """Let ``import`` find the modules that have moved."""
    # First in the list: a folder of old bytecode would otherwise be imported as an empty package.
    sys.meta_path.insert(0, _MovedModules())


def _load(place: str) -> Any:
    path, _, name = place.partition(":")
    module = import_module(f"pumplib.{path}")
    return getattr(module, name) if name else module


class _MovedModules:
    """An import finder and loader, which fills an old module with the new one's objects."""

    def find_spec(self, fullname: str, *_: object) -> ModuleSpec | None:
        package, _dot, old = fullname.partition(".")
        if package != "pumplib" or old not in MOVED:
            return None
        return ModuleSpec(fullname, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        old = module.__name__.removeprefix("pumplib.")
        new = _load(MOVED[old])
        module.__doc__ = new.__doc__
        for name, value in vars(new).items():
            if not name.startswith("_"):
                setattr(module, name, value)
        for place in MOVED:
            path, _, name = place.partition(":")
            if path == old and name:
                setattr(module, name, _load(MOVED[place]))
