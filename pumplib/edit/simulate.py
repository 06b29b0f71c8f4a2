"""Record a new simulation in a lab."""

import re
import warnings
from collections.abc import Mapping

from pumplib.archive._collect import hook_rows
from pumplib.edit._new_run import record_toml, require_free
from pumplib.errors import InputError, PumplibWarning
from pumplib.lab.folder import LabFolder
from pumplib.lab.labdata import LabData
from pumplib.lab.records.run import RunRecord, Simulation
from pumplib.lab.run import RunData
from pumplib.lab.simulations import find_method
from pumplib.lab.transaction import changing, commit_files


def record_simulation(
    lab: LabFolder,
    method: str,
    parent: str | None = None,
    *,
    to: str | None = None,
    parameters: Mapping[str, str] | None = None,
    run_id: str | None = None,
) -> RunData:
    """Simulate, then store the inputs as a new run. If anything fails, nothing is stored.

    Parameters
    ----------
    lab
        The lab to store it in.
    method
        ``speed``, ``trim``, ``similar``, ``bubble`` or ``bubble_map``.
    parent
        The id of the run to start from. The bubble methods take none.
    to
        The method's main parameter with its unit: a speed, an impeller diameter or a final
        absolute pressure. The first three methods also take a duty, such as ``"100m3/h@30m"``.
    parameters
        The method's other parameters by name, as texts with units.
    run_id
        The new run's id; by default, made from the parent, the method and its main parameter.
    """
    module = find_method(method, has_parent=parent is not None)
    stated = dict(parameters or {})
    if to is not None:
        if module.TARGET in stated:
            raise InputError(f"{module.TARGET} is given twice, by --to and by --set.")
        stated = {module.TARGET: to} | stated
    with changing(lab):
        data = LabData(lab)
        origin = None if parent is None else data.run_in_force(parent)
        if hasattr(module, "prepare"):
            with warnings.catch_warnings():
                # The simulation itself repeats them.
                warnings.simplefilter("ignore", PumplibWarning)
                stated = module.prepare(stated, origin, data)
        record = RunRecord(
            kind="simulation",
            pump=origin.record.pump if origin else None,
            simulation=Simulation(method=method, parent=parent, parameters=stated),
        )
        if run_id is None:
            run_id = _default_id(parent, method, stated.get(module.TARGET, ""))
        require_free(lab, run_id)
        run = data.simulate(run_id, record, origin)
        # A run that a table cannot take would stop every later build.
        list(hook_rows("run_rows", run, data))
        commit_files(lab, {f"runs/{run_id}/run.toml": record_toml(record)})
    for text in run.outcome.warnings if run.outcome else ():
        warnings.warn(text, PumplibWarning, stacklevel=2)
    return run


def _default_id(parent: str | None, method: str, target: str) -> str:
    words = re.findall(r"[a-z0-9]+(?:\.[0-9]+[a-z]*)?", target.lower().replace(" ", ""))
    ending = f"{method}-{'-'.join(words)[:24]}".rstrip("-.")
    return f"{parent[: 79 - len(ending)]}-{ending}" if parent else ending
