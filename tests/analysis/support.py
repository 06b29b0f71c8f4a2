"""Synthetic runs and printed tables, held in memory so that no archive need be built."""

from dataclasses import replace

from pumplib.analysis.audit import audit_run
from pumplib.analysis.audit._record import PrintedTable
from pumplib.analysis.audit._tables import examine_table
from pumplib.lab.corrections import apply_corrections
from pumplib.lab.records.run import Correction
from pumplib.lab.reduction import reduce_readings
from pumplib.sheets.printed import parse_printed
from tests.seeded_slips import as_run

# With these, 1 bar is 10 m, and the efficiency in % is Q [l/s] × H [m] / P [kW].
ROUND_NUMBERS = {"density": "1000 kg/m3", "gravity": "10 m/s2"}


def make_run(columns, printed=None, **conditions):
    """`columns` and `printed` map headers such as `flow [l/s]` to cells."""
    run = as_run(columns, **ROUND_NUMBERS | conditions)
    return replace(run, printed=printed_values(printed or {}))


def printed_values(columns):
    """A text in place of a list of cells is one value for the whole run."""
    lines = ["source_table,point,quantity,value,unit"]
    for header, cells in columns.items():
        name, unit = header.strip(" ]").split(" [")
        points = [("", cells)] if isinstance(cells, str) else enumerate(cells, 1)
        lines += [f"1,{point},{name},{cell},{unit}" for point, cell in points if cell != ""]
    return parse_printed("\n".join(lines), "printed.csv")


def corrected(run, point, quantity, value):
    original = run.readings.columns[quantity].cells[point - 1]
    fix = Correction(point=point, quantity=quantity, original=original, value=value, evidence="x")
    readings, _ = apply_corrections(run.as_read, run.conditions, (fix,))
    record = run.record.model_copy(update={"corrections": (fix,)})
    points = reduce_readings(readings, run.conditions)
    return replace(run, record=record, readings=readings, points=points)


def audit(columns, printed=None, **conditions):
    return audit_run(make_run(columns, printed, **conditions))


def audit_table(*rows, runs=None, **record):
    table = PrintedTable(source="lab", rows=rows, **record)
    return examine_table(table, runs or {})[0]


def written(values, decimals=2, **changes):
    """Cells with fixed decimals. A change such as `p3=1.5` replaces the value at point 3."""
    values = [changes.get(f"p{point}", value) for point, value in enumerate(values, 1)]
    return [value if isinstance(value, str) else f"{value:.{decimals}f}" for value in values]


def summary(findings):
    return [(finding.rule, finding.severity, finding.point) for finding in findings]
