"""The same pump with its impeller cut down."""

from collections.abc import Mapping

from pumplib.errors import InputError
from pumplib.lab.run import Outcome, RunData
from pumplib.lab.simulations import StoredRuns, _scaling, check_parameters
from pumplib.physics.similarity import fit_trim_exponents, trim_for_duty, trim_law
from pumplib.sheets.readings import is_number

NEEDS_PARENT = True
TARGET = "impeller"
_DEFAULTS = {"exponent": "2", "head_exponent": "2"}


def prepare(parameters: Mapping[str, str], parent: RunData, data: StoredRuns) -> dict[str, str]:
    """Fit the exponents and find the diameter, if either was asked for."""
    if parameters.get("exponent") == "fitted":
        if "head_exponent" in parameters:
            raise InputError("exponent=fitted fits head_exponent too. Leave that one out.")
        parameters = {**parameters, **_fitted(parent, data)}
    exponents = _exponents(parameters)
    return _scaling.meet_duty(
        parameters, parent, TARGET, lambda curve, q, h: trim_for_duty(curve, q, h, *exponents)
    )


def simulate(parameters: Mapping[str, str], parent: RunData) -> Outcome:
    """Scale the parent's points by the trim law."""
    check_parameters(parameters, [TARGET], [*_DEFAULTS, "duty", "fitted_on"])
    used = _DEFAULTS | dict(parameters)
    law = trim_law(_scaling.ratio(parent, TARGET, used[TARGET]), *_exponents(used))
    _scaling.check_chain(parent, TARGET, used[TARGET], trim_law, ("speed", "trim"))
    return _scaling.scale(parent, law, TARGET, f"trimmed to {used[TARGET]}", used)


def _exponents(parameters: Mapping[str, str]) -> tuple[float, float]:
    flow, head = (parameters.get(name, default) for name, default in _DEFAULTS.items())
    for text in (flow, head):
        if not is_number(text):
            raise InputError(f"A trim exponent is a number such as 1.5, not {text!r}.")
    return float(flow), float(head)


def _fitted(parent: RunData, data: StoredRuns) -> dict[str, str]:
    """From the runs that differ from the measured ancestor in diameter, not in lift or wear."""
    measured = parent
    while measured.parent:
        measured = measured.parent
    series = (measured.record.pump, measured.record.kind)
    curves = {}
    for run_id in data.run_ids():
        record = data.run_record(run_id)
        if (record.pump, record.kind) == series and not record.withdrawn:
            run = data.run(run_id, record)
            alike = (
                run.condition(c) == measured.condition(c) for c in ("suction_lift", "exposure")
            )
            if all(alike) and run.curve and run.curve.impeller:
                curves[run_id] = run.curve
    fit = fit_trim_exponents(list(curves.values()))
    return {
        "exponent": f"{fit.flow:.3f}",
        "head_exponent": f"{fit.head:.3f}",
        "fitted_on": ", ".join(curves),
    }
