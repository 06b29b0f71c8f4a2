import json
import re

from pumplib.publish.records import charts, write_records

SHEET = {
    "flow [m3/h]": [0, 50, 100, 150],
    "head [m]": [34, 33, 30, 25],
    "shaft_power [kW]": [6, 8, 10.5, 13],
}


def ringed(page):
    spec = json.loads(re.search('"pl-spec">(.*?)</script>', page)[1])
    return [row["point"] for row in spec["datasets"]["points"] if row.get("finding")]


def test_a_flagged_point_is_told_and_ringed_on_its_own_pages(synthetic, tmp_path, monkeypatch):
    monkeypatch.setattr(charts, "MAX_STILLS", 0)
    synthetic.run("a", SHEET)
    synthetic.run("b", SHEET | {"shaft_power [kW]": [6, 6.5, 7, 13]})
    synthetic.run("c", SHEET)
    with synthetic.open() as archive:
        write_records(archive, tmp_path)
    a, b, c, pump = (
        (tmp_path / f"{name}.html").read_text("utf-8")
        for name in ("runs/a", "runs/b", "runs/c", "pumps/p")
    )
    assert "Error at point 3.</strong> The efficiency is 116.5 %" in b
    assert [ringed(page) for page in (a, b, c, pump)] == [[], [3], [], [3]]
    assert 'id="findings"' not in a + c
