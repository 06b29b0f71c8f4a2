"""The shipped scaled runs and catalogue curves, against what their sources print."""

import pytest
from pytest import approx

from pumplib.physics.similarity import fit_trim_exponents, trim_errors

SCALED = "source = 'khettab-2009' AND kind = 'simulation'"


def test_all_48_are_there_with_best_points_and_drops(reference):
    _, rows = reference.rows(
        f"""SELECT method, count(*), count(baseline_run_id) FROM runs
            JOIN best_points USING (run_id) LEFT JOIN drops USING (run_id)
            WHERE {SCALED} GROUP BY ALL ORDER BY ALL"""
    )
    assert rows == [("similar", 16, 14), ("speed", 32, 28)]


def printed(reference, quantity, parent):
    return reference.sql(
        f"""SELECT p.*, value FROM points AS p JOIN printed USING (run_id, point)
            JOIN runs USING (run_id) WHERE {SCALED} AND quantity = ? AND parent_run_id LIKE ?
            AND printed.source_table = runs.source_table""",
        [quantity, parent],
    )


def test_tables_vi1_to_vi42(reference):
    flow = printed(reference, "flow", "khettab-v%")
    assert len(flow) == 42 * 8
    assert flow.flow_m3h.to_numpy() == approx(flow.value.to_numpy(), abs=0.001)
    power = printed(reference, "power", "khettab-v%")
    # These scale 1.02 kW, where table V.1 prints 1.2.
    apart = power[(power.power_kw - power.value).abs() > 0.001]
    assert set(zip(apart.run_id, apart.point, strict=True)) == {
        (f"khettab-vi{table}", 8) for table in (1, 8, 29)
    }
    head = printed(reference, "head", "khettab-v%")
    assert (head.value / head.head_m).median() == approx(0.981, abs=0.002)


@pytest.mark.parametrize(
    ("heading", "column", "within"),
    [("flow", "flow_m3h", 0.001), ("head", "head_m", 0.003), ("hydraulic_power", "power_kw", 2e-4)],
)
def test_recovered_curves_give_back_the_makers_tables(reference, heading, column, within):
    rows = printed(reference, heading, "%-maker")
    assert len(rows) == 3 * (6 + 7)
    assert rows[column].to_numpy() == approx(rows.value.to_numpy(), abs=within)


def test_textbook_trims_miss_the_catalogue_and_fitted_ones_do_not(reference):
    full, cut, least = (reference.curve(f"megaline-{mm}") for mm in (261, 215, 197))
    # Reference errors, found on the raw points; ours are on fitted curves.
    errors = [100 * abs(trim_errors(full, cut, exponent)).mean() for exponent in (1, 2, 3)]
    assert errors == approx([14.3, 8.7, 11.5], abs=0.9)
    fit = fit_trim_exponents([full, least])
    assert abs(trim_errors(full, cut, fit.flow, fit.head)).mean() < 0.015
