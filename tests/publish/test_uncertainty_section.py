"""Error bars, bands and the section on uncertainty of a run's page. All synthetic."""

import pytest

from pumplib.publish.records import charts, write_records
from tests.publish.test_records import RISING, section, specs

RIG = """name = "Synthetic rig"
[instruments.flow]
uncertainty = "1 %"
[instruments.head]
uncertainty = "0.5 m"
resolution = "0.001 m"
[instruments.shaft_power]
uncertainty = "2 %"
"""


def test_each_page_shows_its_own_uncertainty(synthetic, tmp_path, monkeypatch):
    monkeypatch.setattr(charts, "MAX_STILLS", 0)
    synthetic.write("rigs/r.toml", RIG)
    synthetic.run("bare", RISING)
    synthetic.run("rated", RISING, 'rig = "r"')
    synthetic.run("maker", RISING, kind="catalogue")
    with synthetic.open() as archive:
        write_records(archive, tmp_path)
    bare, rated, maker = (tmp_path / f"runs/{name}.html" for name in ("bare", "rated", "maker"))
    assert "lower bounds. No accuracy is stated for flow, head," in section(bare, "uncertainty")
    assert "lower bounds" not in section(rated, "uncertainty")
    assert "or beyond the test" in section(rated, "uncertainty")
    assert "Shaft power calibration the rig" in section(rated, "uncertainty")
    data = specs(rated)[0]["datasets"]
    assert [row["u_head_m"] for row in data["points"]] == pytest.approx([0.5] * 5, rel=1e-4)
    assert min(row["u_head_m"] for row in data["lines"]) >= 0.5
    assert section(maker, "uncertainty") is None
    assert "u_head_m" not in specs(maker)[0]["datasets"]["points"][0]
