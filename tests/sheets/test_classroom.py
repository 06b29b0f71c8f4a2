"""Sheets as a teaching lab lays them out. All figures are made up."""

import openpyxl
import pytest

from pumplib.analysis.audit import audit_run
from pumplib.errors import InputError, PumplibWarning
from pumplib.lab.intake import reduce_sheet
from pumplib.sheets.options import SheetOptions
from pumplib.sheets.reader import read_sheet

CURVE = "Q (m3/h);H (m)\n0;30\n10;27\n20;18\n"
BORES = {"inlet_diameter": "50 mm", "outlet_diameter": "32 mm"}


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("Da = 50 mm;Dr = 32 mm\n" + CURVE, BORES),
        ("D asp (mm);D ref (mm)\n50;32\n\n" + CURVE, BORES),
        ("Q (m3/h);H (m);;D asp;50;mm\n0;30;;D ref;32;mm\n10;27\n20;18\n", BORES),
        ("z2 - z1 (m);0,3\n" + CURVE, {"gauge_height": "0.3 m"}),
        ("Plaque : N = 2850 tr/min\nEssai à 2900 tr/min\n" + CURVE, {"speed": "2900 rpm"}),
        ("Moteur : 1,5 kW, N = 2850 tr/min\n" + CURVE, {}),
        ("Fluide : eau\nHuile des paliers changée\n" + CURVE, {}),
        ("d1 = 50 mm, d2 = 32 mm\n" + CURVE, {}),
        ("Moteur monophasé\nQ (m3/h);H (m);I (A)\n0;30;3\n10;27;4\n20;18;5\n", {"phases": "1"}),
        ("Q (m3/h);H (m);ΔP (mbar)\n0;30;0\n10;27;50\n20;18;200\n", {}),
        ("Mesure n°;V̇ (m3/h);H exp (m d'eau)\n1;0;30 ± 1\n2;10;27 ± 1\n3;20;18 ± 1\n", {}),
    ],
)
def test_the_curve_and_its_conditions_are_told_apart(csv, text, conditions):
    (sheet,) = read_sheet(csv(text))
    assert sheet.conditions == conditions
    assert sheet.readings.columns["flow"].si * 3600 == pytest.approx([0, 10, 20])
    assert sheet.readings.columns["head"].cells == ("30", "27", "18")


def test_the_rest_of_a_line_that_is_partly_understood_is_shown_and_kept(csv):
    (sheet,) = read_sheet(csv("N = 2900 tr/min ; e = 30 cm\n" + CURVE))
    assert "'e = 30 cm' -> a note, not used" in sheet.account
    assert "e = 30 cm" in sheet.notes


@pytest.mark.parametrize(
    ("head", "quantity", "si"),
    [
        ("Q (l/s);Pref (10⁵ Pa);Pasp", "outlet_pressure", 2e5),
        ("Q (l/s);Pref (bar);Suction (kPa vac)", "inlet_vacuum", 500),
        ("Q (l/s);Pressions (kPa);\n;Refoulement;Aspiration", "inlet_pressure", -500),
    ],
)
def test_a_unit_is_found_where_people_put_it(csv, head, quantity, si):
    names = {"Pasp": "inlet_pressure:bar"} if "Pasp" in head else {}
    inlet = "0,5" if "vac" in head else "-0,5"
    (sheet,) = read_sheet(csv(f"{head}\n0;2;{inlet}\n1;1;{inlet}\n"), SheetOptions(columns=names))
    assert sheet.readings.columns[quantity].si[0] == pytest.approx(si)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Fluide : huile\n" + CURVE, "--set density="),
        ("Q (l/s);ΔP (mbar)\n0;0\n1;50\n2;200\n", "as a flowmeter's does"),
        ("V1 (l);V2 (l);t (s);H (m)\n100;150;60;30\n150;250;60;27\n", "a meter's readings"),
        ("Q (gpm);Head (psi)\n0;40\n9;35\n", "=differential_pressure:psi"),
        ("Q (acre-ft/d);H (m)\n0;40\n9;35\n", "=flow:UNIT"),
        ("Q (l/s);Pasp (10^5 Pa);Pref (bar)\n0;0,1;3\n1;0,2;2\n", "=inlet_vacuum:100000Pa"),
        ("Bras : 25 cm\nQ (l/s);H (m);Masse (g)\n0;30;900\n1;27;950\n", "=balance_mass:g"),
    ],
)
def test_what_would_change_the_answer_is_asked(csv, text, words):
    with pytest.raises(InputError, match=words):
        read_sheet(csv(text))


def test_sweeps_at_two_frequencies_are_parted(csv):
    assert len(read_sheet(csv(CURVE + "f = 35 Hz\n0;15\n7;13\n14;9\n"))) == 2
    rows = "50;0;30\n50;10;27\n50;20;18\n35;0;15\n35;7;13\n35;14;9\n"
    assert [s.part for s in read_sheet(csv("f (Hz);Q (m3/h);H (m)\n" + rows))] == ["50Hz", "35Hz"]


def test_a_workbook_with_percentage_cells_and_a_worksheet_of_conditions(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "tp.xlsx"
    for row in [("Q (m3/h)", "H (m)", "η (%)"), (10, 27, 0.6), (20, 18, 0.7)]:
        book.active.append(row)
    book.create_sheet("Données").append(("Diamètre aspiration", 50, "mm"))
    book.save(path)
    with pytest.raises(InputError, match="=efficiency:1"):
        read_sheet(path)
    with pytest.warns(PumplibWarning, match="--set inlet_diameter=50mm"):
        (sheet,) = read_sheet(path, SheetOptions(columns={"η (%)": "efficiency:1"}))
    assert sheet.readings.columns["efficiency"].si == pytest.approx([0.6, 0.7])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0,40,5000,\n50,37,8000,\n100,30,11000,\n", "in W, not kW"),
        ("100,30,11000,\n", "in W, not kW"),
        ("0,40,5.0,0\n50,37,8.0,0.63\n100,30,11.0,0.74\n", "in fractions, not %"),
        ("100,30,7,\n", "8.16 kW of hydraulic power"),
    ],
)
def test_a_short_sheet_is_audited_too(csv, rows, words):
    text = "Q (m3/h),H (m),Shaft power (kW),Efficiency (%)\n" + rows
    (intake,) = reduce_sheet(csv(text), SheetOptions())
    (finding,) = audit_run(intake.run)
    assert words in finding.cause


def test_a_formulas_full_digits_are_no_finding_but_a_gauge_height_is(csv):
    def causes(height):
        gauges = [
            (0, -0.1, 2.9),
            (5, -0.15, 2.7),
            (10, -0.2, 2.2),
            (15, -0.3, 1.4),
            (20, -0.4, 0.5),
        ]
        rows = [f"{q},{a},{b},{(b - a) * 1e5 / 997 / 9.8 + height!r}" for q, a, b in gauges]
        text = "\n".join(["Q (m3/h),Inlet pressure (bar),Outlet pressure (bar),H (m)", *rows])
        options = SheetOptions(conditions={"density": "997kg/m3", "gravity": "9.8m/s2"})
        return [finding.cause for finding in audit_run(reduce_sheet(csv(text), options)[0].run)]

    assert causes(0) == []
    (cause,) = causes(0.4)
    assert cause.endswith("--set gauge_height=0.4m")
