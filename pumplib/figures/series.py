"""How a pump changes over a campaign."""

import altair as alt
import pandas as pd

from pumplib.figures.panels import panels
from pumplib.lab.columns import COLUMNS

# The column of `runs` for each value of `campaigns.variable`.
VARIABLE_COLUMNS = {
    name: COLUMNS[name].name for name in ("suction_lift", "exposure", "speed", "impeller")
}
# The columns of `drops` that are drawn, each with its name in the legend.
DROPS = {
    "head_drop_pct": "Head",
    "efficiency_drop_pct": "Efficiency",
    "power_drop_pct": "Power",
    "mass_drop_pct": "Impeller mass",
}


def drop_chart(drops: pd.DataFrame, x: str) -> alt.VConcatChart:
    """Drops against the baseline, from rows of ``drops`` joined to ``runs``, along ``x``.

    Parameters
    ----------
    drops
        Rows with one or more of the head, efficiency, power and mass drops, in %.
    x
        The column to draw across, such as ``"suction_lift_m"``.
    """
    long = drops.sort_values(x).melt(x, [n for n in DROPS if n in drops], "quantity", "drop")
    long = long.dropna().replace({"quantity": DROPS})
    labels = {"drop": "Drop from the baseline, %"}
    return panels(x, "drop", points=long, lines=long, series="quantity", labels=labels, zero=True)
