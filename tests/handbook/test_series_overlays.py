import pandas as pd

from pumplib.figures import Figure
from pumplib.handbook.scaling import series_overlays


def test_each_group_has_its_own_two_panels_and_only_its_own_points():
    points = pd.DataFrame(
        {
            "scale": ["slow", "fast"],
            "suction_lift_m": [1.0, 1.0],
            "flow_m3h": [1.0, 2.0],
            "head_m": [10.0, 40.0],
            "efficiency_pct": [50.0, 55.0],
        }
    )
    spec = Figure(series_overlays(points, "scale", "suction_lift_m"), alt="Two groups.").spec()
    axes = [panel["layer"][0]["encoding"]["y"] for panel in spec["vconcat"]]
    drawn = {y["title"]: [row[y["field"]] for row in spec["datasets"]["points"]] for y in axes}
    assert drawn == {
        "slow: head, m": [10, None],
        "slow: η, %": [50, None],
        "fast: head, m": [None, 40],
        "fast: η, %": [None, 55],
    }
