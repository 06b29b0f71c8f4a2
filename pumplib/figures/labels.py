"""Axis titles and table headings for the archive's columns."""

from pumplib.figures.table import Column
from pumplib.lab.columns import COLUMNS

_COLUMNS = {
    **{column.name: Column(column.heading, column.digits) for column in COLUMNS.values()},
    "run_id": Column("Run", link="runs"),
    "pump_id": Column("Pump", link="pumps"),
    "campaign_id": Column("Campaign", link="campaigns"),
    "source_table": Column("Table"),
    "flow_ls": Column("Flow, l/s", 2),
    "specific_speed": Column("Specific speed", 1),
    "head_drop_pct": Column("Head drop, %", 1),
    "power_drop_pct": Column("Power drop, %", 1),
    "efficiency_drop_pct": Column("Efficiency drop, %", 1),
    "mass_drop_pct": Column("Mass loss, %", 1),
}
# What power and efficiency are called, by a run's `power_basis`.
POWER_LABELS = {
    "electrical": {"power_kw": "Electrical power, kW", "efficiency_pct": "Overall efficiency, %"},
    "shaft": {"power_kw": "Shaft power, kW", "efficiency_pct": "Pump efficiency, %"},
}


def label(name: str) -> str:
    """The heading for a column; one that the archive lacks keeps its name, capitalised.

    Parameters
    ----------
    name
        A column's name, such as ``"flow_m3h"``.
    """
    return _COLUMNS[name].label if name in _COLUMNS else name[:1].upper() + name[1:]


def headings(*names: str, **others: Column | str) -> dict[str, Column | str]:
    """``columns`` for a :class:`Table`: the usual heading and digits of each name, then others.

    Parameters
    ----------
    *names
        Columns that take their usual heading, unit and digits.
    **others
        Further columns by name, each with its heading or its :class:`Column`.
    """
    return {**{name: _COLUMNS.get(name, label(name)) for name in names}, **others}
