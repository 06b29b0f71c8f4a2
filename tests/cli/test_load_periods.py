"""Hours a day, a week or a month in a load profile. All synthetic."""

import json

import numpy as np
import pytest
from pytest import approx

from pumplib.errors import InputError, PumplibWarning
from pumplib.sheets.load_profile import read_load_profile
from pumplib.sheets.options import SheetOptions

HEADERS = {
    365: "Hours per day|Hours/day|Hours a day|Daily hours|hours_per_day|Time (h/d)|h/day|hrs/day"
    "|Heures par jour|Heures/jour|Durée (h/j)|Durée journalière (h)|Temps par jour [h]|h/j"
    "|Working hours per day|Hours (per day)|HoursPerDay|Hours per 24 h|Duration (h·d-1)",
    365 / 7: "Hours per week|Weekly hours|Time (h/wk)|Heures par semaine|Durée hebdomadaire (h)",
    12: "Hours per month|Monthly hours|Heures/mois|Durée (h/mois)|Heures mensuelles",
    1: "Hours|Hours per year|Durée (h/an)|Annual hours|Time (h/a)|Heures par an|Time / h",
}


@pytest.fixture
def read(tmp_path):
    def read(header, hours=(8, 10), **columns):
        path = tmp_path / "profile.csv"
        path.write_text(f"Flow (m3/h);{header}\n60;{hours[0]}\n80;{hours[1]}\n", encoding="utf-8")
        return read_load_profile(path, SheetOptions(columns=columns)).hours

    return read


@pytest.mark.parametrize(
    ("header", "count"), [(h, count) for count, text in HEADERS.items() for h in text.split("|")]
)
def test_the_header_gives_the_period(read, header, count):
    assert read(header) == approx((8 * count, 10 * count))


def test_other_units_and_named_columns(read):
    assert read("Duration (min/day)", (60, 30)) == approx((365, 182.5))
    assert read("x", x="time:h/week") == approx((8 * 365 / 7, 10 * 365 / 7))
    assert read("Marche par jour", **{"Marche par jour": "time:h"}) == approx((2920, 3650))
    assert sum(read("Hours per month", (700, 44))) == approx(8760)


@pytest.mark.parametrize(("period", "hours"), [("day", 20), ("week", 160), ("month", 740)])
def test_more_hours_than_the_period_has_is_an_error(read, period, hours):
    with pytest.raises(InputError, match=f"{hours + 10} h a {period}"):
        read(f"Hours per {period}", (hours, 10))


@pytest.mark.parametrize(
    "header", ["Hours per shift", "Heures par jour ouvré", "Hours per working day", "Hours/quarter"]
)
def test_another_period_is_a_question(read, header):
    with pytest.raises(InputError, match="time:h/"):
        read(header)


def test_a_column_of_days_is_not_dropped(read):
    with pytest.raises(InputError, match="Days per year"):
        read("Hours per day;Days per year", ("8;200", "10;100"))


@pytest.mark.parametrize(("hours", "period"), [((8, 16), "day"), ((100, 68), "week")])
def test_bare_hours_that_fill_a_day_or_a_week_are_doubted(read, hours, period, recwarn):
    assert read("Hours per year", hours) == approx(hours) and not recwarn
    with pytest.warns(PumplibWarning, match=f"h/{period}"):
        read("Hours", hours)


def test_load_takes_periods_and_the_total_is_shown(synthetic, cli):
    q = np.linspace(0, 150, 7)
    columns = {"flow [m3/h]": q, "head [m]": 50 - 0.001 * q**2, "shaft_power [kW]": 8 + 0.06 * q}
    synthetic.run("a", columns)
    line = "energy a --static-head 30m --loss 0m --motor-efficiency 100% --method throttle"

    def energy(*loads):
        flags = [f"--load={load}" for load in loads]
        return cli(*line.split(), *flags, "--lab", synthetic.root, "--format", "json")

    _, out, err = energy("8h/day@60m3/h", "10 h par jour@80m3/h", "6h/d@100m3/h")
    assert json.loads(out)[0]["energy_kwh"] == approx(365 * (92.8 + 128 + 84), rel=1e-3)
    assert "8760 h a year (24 h a day × 365)" in err
    assert "1095 h a year" in energy("14h/week@60m3/h", "365h@80m3/h")[2]
    assert "one day" in energy("24h@60m3/h")[2]
    for loads in (["25h/day@60m3/h"], ["24h/day@60m3/h", "900h@80m3/h"], ["8h/shift@60m3/h"]):
        assert energy(*loads)[0] == 2
