"""The options and the report that the commands which read sheets share."""

import sys
import warnings
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from pumplib.errors import InputError, PumplibWarning
from pumplib.sheets.options import DecimalMark, SheetKind

if TYPE_CHECKING:
    from pumplib.lab.intake import Intake


def _repeated(name: str, text: str) -> Parameter:
    return Parameter(name=name, help=text, negative=(), json_list=False)


SetOption = Annotated[
    list[str] | None,
    _repeated("--set", "KEY=VALUE with its unit, such as `speed=2900rpm`. Repeat it for each."),
]
ColumnOption = Annotated[
    list[str] | None,
    _repeated("--column", "`HEADER=QUANTITY:UNIT` or `HEADER=ignore`. Repeat it for each."),
]
WorksheetOption = Annotated[
    str | None, Parameter(name="--sheet", help="The worksheet, if several hold a table.")
]
DecimalOption = Annotated[
    DecimalMark | None, Parameter(help="The decimal mark, if a number such as 1,250 is ambiguous.")
]
KindOption = Annotated[
    SheetKind | None, Parameter(help="The kind of test; by default it follows from the columns.")
]
LoggerOption = Annotated[
    bool | None, Parameter(help="Whether rows are samples in time, to average where steady.")
]

_BASES = {
    "shaft": "Power and efficiency are on shaft power.",
    "electrical": "Power and efficiency are on electrical power, so they include the motor's "
    "losses. For the pump alone, give --set motor_efficiency=VALUE%",
    None: "There is no power, so no efficiency.",
}


def pairs(flag: str, texts: list[str] | None) -> dict[str, str]:
    """``KEY=VALUE`` options as a dict. A header may itself hold an equals sign."""
    found: dict[str, str] = {}
    for text in texts or ():
        key, equals, value = (part.strip() for part in text.rpartition("="))
        if not (key and equals and value):
            example = "speed=2900rpm" if flag == "--set" else "'Q=flow:m3/h'"
            raise InputError(f"{flag} {text!r} must look like {flag} {example}")
        if found.setdefault(key, value) != value:
            raise InputError(f"{flag} gives {key!r} twice: {found[key]!r} and {value!r}.")
    return found


def say(line: str) -> None:
    print(line, file=sys.stderr)


def explain(intake: "Intake") -> None:
    """Say how a sheet was understood, what was assumed, and what looks wrong."""
    from pumplib.analysis.audit import audit_run

    sheet, run, count = intake.sheet, intake.run, len(intake.sheet.readings)
    worksheet = f", from worksheet {sheet.worksheet!r}" if sheet.worksheet else ""
    say(f"{run.run_id}: {sheet.kind}, {count} point{'s' * (count > 1)}{worksheet}")
    for line in sheet.account:
        say(f"  {line}")
    for name, value in run.points.assumed.items():
        remedy = "inlet_diameter and outlet_diameter" if name == "velocity_head" else name
        say(f"  assumed: {name} = {value} (--set {remedy})")
    say(f"  {_BASES[run.points.power_basis]}")
    for finding in audit_run(run):
        origin = f" ({sheet.readings.origins[finding.point - 1]})" if finding.point else ""
        point = f", point {finding.point}{origin}" if finding.point else ""
        warnings.warn(f"{run.run_id}{point}: {finding.cause}", PumplibWarning, stacklevel=2)
