"""The audit of the shipped sources, and of records in labdata/printed/.

Expected values are worked by hand from the cells that the sources print.
"""

import pytest

from pumplib.errors import InputError

KHETTAB, KHODJET, GUIDE = "khettab-2009", "khodjet-kesba-2007", "profluid-guide"


def findings(archive, source, table, **where):
    rows = archive.sql("FROM findings WHERE source = ? AND source_table = ?", [source, table])
    rows = rows.sort_values(["point", "quantity"]).to_dict("records")
    return [row for row in rows if all(str(row[k]) == str(v) for k, v in where.items())]


def test_a_wrong_reading_is_traced_from_its_head_and_its_scaled_tables(reference):
    (found,) = findings(reference, KHETTAB, "V.8", rule="reading")
    assert (found["point"], found["reading"], found["corrected"]) == (3, "inlet_vacuum", True)
    # 15.68 m = 10 × (1.4 + 0.15) + 0.18
    assert found["implied"] == pytest.approx(0.15)
    for table in ("VI.15", "VI.22", "VI.36"):
        (scaled,) = findings(reference, KHETTAB, table)
        assert scaled["point"] == 3
        assert "inlet vacuum 0.17 bar" in scaled["cause"]


@pytest.mark.parametrize(
    ("source", "table", "quantity", "printed", "recomputed"),
    [
        (KHODJET, "VI.10", "flow_drop_pct", 0.36, 100 * (1 - 61.73 / 62.17)),
        (KHODJET, "Annex A", "flow_m3h", 1.4 * 3.6, 20 / 13 * 3.6),
        (KHODJET, "III.18", "velocity_head_m", 0.996, 1.413 - 0.447),
        (KHETTAB, "V.2", "head_m", 45.78, 10 * (4.4 + 0.08) - 0.02),
        (KHETTAB, "VI.1", "power_kw", 0.735, 1.2 * (26 / 29) ** 3),
        (KHETTAB, "VI.45", "working_range_start_m3h", 3.13, 4.1 - 1),
        (KHETTAB, "VI.48", "head_drop_pct", 6.05, 100 * (1 - 30 / 33.84)),
        (GUIDE, "A1", "flow_m3h", 80 * 3.6, 60 * 3.6),
        (GUIDE, "A1", "flow_m3h", 60 * 3.6, 20 * 3.6),
    ],
)
def test_slips_in_the_sources(reference, source, table, quantity, printed, recomputed):
    rows = findings(reference, source, table, quantity=quantity, severity="warning")
    pairs = [(row["printed"], row["recomputed"]) for row in rows]
    assert pytest.approx((printed, recomputed), rel=2e-3) in pairs


@pytest.mark.parametrize(
    ("source", "table", "words"),
    [
        *((KHETTAB, f"V.{number}", "1 bar as 10 m") for number in (1, 8, 14)),
        *((KHETTAB, f"VI unnumbered {number}", "each other's values") for number in range(1, 7)),
        (KHODJET, "VI.5", "gauge height of 0.3 m × 10"),
        (GUIDE, "A2", "row labels from head to useful head are shifted"),
        (GUIDE, "IV.A.4", "wrong sign on Za"),
    ],
)
def test_a_fault_of_a_whole_table_is_told_once(reference, source, table, words):
    assert sum(words in row["cause"] for row in findings(reference, source, table)) == 1


def test_sound_tables_are_checked_and_pass(reference):
    for source, table in [(KHETTAB, "VI.2"), (KHODJET, "III.22"), (GUIDE, "A6"), (GUIDE, "A8")]:
        query = "SELECT sum(checked_values) FROM audit_coverage WHERE [source, source_table] = ?"
        assert reference.value(query, [[source, table]]) >= 9
        assert findings(reference, source, table) == []


def test_every_table_of_results_is_covered(reference):
    numbered = {
        KHETTAB: {"V": range(1, 18), "VI": range(1, 52)},
        KHODJET: {
            "III": [*range(3, 9), 11, 12, 13, *range(15, 24)],
            "IV": [2, 3],
            "VI": range(5, 11),
        },
    }
    wanted = {(s, f"{c}.{n}") for s, parts in numbered.items() for c in parts for n in parts[c]}
    covered = reference.rows("SELECT source, source_table FROM audit_coverage WHERE checked_values")
    assert wanted <= set(covered[1])


RECORD = """
source = "lab"
source_table = "7"

[[rows]]
name = "head"
unit = "m"
cells = ["40.0", "38.0", "36.0", "30.0"]

[[rows]]
name = "head_drop"
unit = "%"
cells = ["0", "5.0", "1.0", "25.0"]
relation = "{}"
"""


def test_a_labs_own_printed_table(synthetic):
    synthetic.write("printed/drops.toml", RECORD.format("relative_drop(first.head, head)"))
    with synthetic.open() as archive:
        (found,) = findings(archive, "lab", "7")
    assert (found["point"], found["printed"], found["recomputed"]) == (3, 1, pytest.approx(10))
    assert "decimal point" in found["cause"]


@pytest.mark.parametrize(
    ("relation", "words"),
    [
        ("flow / head", "needs a row named flow"),
        ("sqrt(head)", "cannot stand in a relation"),
        ("head +", "is not arithmetic"),
        ("best.head", "needs `run` or `runs`"),
        ("relative_drop(head)", "does not take 1 argument"),
    ],
)
def test_a_bad_relation_is_refused_by_file(synthetic, relation, words):
    synthetic.write("printed/drops.toml", RECORD.format(relation))
    with pytest.raises(InputError, match=rf"(?s)printed/drops\.toml.*{words}"):
        synthetic.open()
