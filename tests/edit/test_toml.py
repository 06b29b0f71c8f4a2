"""What a person wrote in a record survives the commands that add to it. The lab is synthetic."""

import datetime
import tomllib

import pytest

from pumplib.edit.add import add_sheets
from pumplib.edit.amend import correct_run, withdraw_run
from pumplib.edit.verdicts import record_verdict
from pumplib.lab.records.guarantee import Guarantee
from pumplib.sheets.options import SheetOptions
from tests.acceptance_support import add_pump

RUN = '''\
# Essai de réception, copied from the logbook.

pump   = 'p'    # The spare
"kind" = "performance"
notes = """
The gland dripped.

[withdrawn]
# These two lines are part of the note.
"""
title = \'\'\'
C:\\bench\\2
\'\'\'
conditions = { speed = "2900 rpm",  'density' = "1000 kg/m3" }  # Both read twice
'''
RIG = '''\
# Bought in 1998.
description = """
An open loop.
[columns]
"""
'name'   = 'Loop'  # As on its door
conditions = { gauge_height = "0 m",  temperature = "20 °C" }
'''
COLUMNS = """
[columns]  # As the logger names them
"Z.1 (outlet)" = 'head:m'  # Not yet calibrated
FT1   = "flow:l/s"  # The magnetic meter
"A 2" = "shaft_power:kW"

# Calibrated each spring.
[instruments.flow]
accuracy = "0.5 %"
"""
GUARANTEE = Guarantee(flow="100 m3/h", head="50 m", speed="2900 rpm", grade="2B")

# Each edit, the key that it adds to, and some of what it writes there.
EDITS = {
    "correct": (
        lambda lab: correct_run(lab, "t", "head", "60.1 m", point=1, reason="Logbook"),
        "corrections",
        {"point": 1, "quantity": "head", "value": "60.1", "evidence": "Logbook"},
    ),
    "verdict": (
        lambda lab: record_verdict(lab, "t", GUARANTEE),
        "guarantees",
        {"flow": "100 m3/h", "grade": "2B", "verdict": "pass"},
    ),
    "withdraw": (
        lambda lab: withdraw_run(lab, "t", reason="Air leak"),
        "withdrawn",
        {"reason": "Air leak"},
    ),
}
EARLIER = {
    "corrections": [
        'quantity = "speed"',
        "original = '2900 rpm'",
        'value = "2900.0 rpm"',
        'evidence = "Tachometer"',
    ],
    "guarantees": ["name = 'first'", 'grade = "3B"', 'head = "49 m"', 'flow = "100 m3/h"'],
}


@pytest.fixture(params=["\n", "\r\n"], ids=["LF", "CRLF"])
def edited(request, synthetic):
    """Write a record with either line end and edit it. Returns its new text, with LF."""
    add_pump(synthetic)

    def run(file, text, edit):
        path = synthetic.lab.data / file
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.replace("\n", request.param).encode())
        edit(synthetic.lab)
        written = path.read_bytes().decode()
        after = written.replace("\r\n", "\n")
        assert written == after.replace("\n", request.param)
        return after

    return run


@pytest.fixture
def remember(edited, tmp_path):
    """Add a sheet to the rig `r`, naming the meaning of its flow column."""

    def run(text, header, meaning):
        sheet = tmp_path / "a.csv"
        sheet.write_text(f"{header};H (m)\n0;40\n10;39\n20;36\n30;31\n", encoding="utf-8")
        options = SheetOptions(columns={header: meaning})
        return edited(
            "rigs/r.toml", text, lambda lab: add_sheets(lab, [sheet], options, pump="p", rig="r")
        )

    return run


@pytest.mark.parametrize("name", EDITS)
@pytest.mark.parametrize(
    "text",
    [RUN, RUN.rstrip(), f"{RUN}\n# Signed off in March.\n"],
    ids=["plain", "no last line end", "last comment"],
)
def test_an_edit_follows_the_record_as_it_was_written(edited, name, text):
    edit, key, expected = EDITS[name]
    after = edited("runs/t/run.toml", text, edit)
    assert after.startswith(text)
    record = tomllib.loads(after)
    added = record.pop(key)
    (entry,) = added if isinstance(added, list) else [added]
    assert record == tomllib.loads(text)
    assert expected.items() <= entry.items() and type(entry["date"]) is datetime.date


def test_each_edit_keeps_those_before_it(edited):
    text = RUN
    for edit, _, _ in EDITS.values():
        before, text = text, edited("runs/t/run.toml", text, edit)
        assert text.startswith(before)
    assert list(tomllib.loads(text))[-3:] == ["corrections", "guarantees", "withdrawn"]


@pytest.mark.parametrize("name", ["correct", "verdict"])
def test_a_comment_stays_with_the_table_below_it(edited, name):
    edit, key, expected = EDITS[name]
    lines = [RUN.partition("conditions =")[0], f"[[{key}]]", *EARLIER[key], ""]
    lines += ["# Read twice.", "[conditions]", 'speed = "2900 rpm"', 'density = "1000 kg/m3"', ""]
    text = "\n".join(lines)
    after = edited("runs/t/run.toml", text, edit)
    first, second = tomllib.loads(after)[key]
    assert after.startswith(text)
    assert [first] == tomllib.loads(text)[key] and expected.items() <= second.items()


@pytest.mark.parametrize("name", ["correct", "verdict"])
@pytest.mark.parametrize("layout", ["[{}]", "[\n  # From the logbook\n  {},  # Page 4\n]"])
def test_an_array_of_inline_tables_gets_one_more(edited, name, layout):
    edit, key, expected = EDITS[name]
    row = "{ " + ", ".join(EARLIER[key]) + " }"
    array = f"{key} = {layout.format(row)}"
    after = edited("runs/t/run.toml", f"{array}  # By hand\n{RUN}", edit)
    first, second = tomllib.loads(after)[key]
    assert after.startswith(array[:-1]) and after.endswith(f"]  # By hand\n{RUN}")
    assert [first] == tomllib.loads(array)[key] and expected.items() <= second.items()


@pytest.mark.parametrize("above", ["", "corrections = []\n"], ids=["tables", "inline"])
def test_a_reason_is_stored_as_it_was_given(edited, above):
    reason = 'Carnet n° 2, "p. 4" # C:\\new\n[conditions]\r\n\'\'\' """'

    def edit(lab):
        correct_run(lab, "t", "head", "60.1 m", point=1, reason=reason)
        withdraw_run(lab, "t", reason=reason)

    record = tomllib.loads(edited("runs/t/run.toml", above + RUN, edit))
    assert record["corrections"][0]["evidence"] == record["withdrawn"]["reason"] == reason


def test_a_record_saved_with_a_byte_order_mark_is_edited(edited):
    after = edited("runs/t/run.toml", f"\ufeff{RUN}", EDITS["withdraw"][0]).removeprefix("\ufeff")
    assert after.startswith(RUN) and tomllib.loads(after)["withdrawn"]["reason"] == "Air leak"


@pytest.mark.parametrize("header", ["FT2", "Débit n° 1.2", 'Meter 2" #a'])
def test_a_rigs_first_column_follows_its_record(remember, header):
    after = remember(RIG, header, "flow:l/s")
    assert after.startswith(RIG)
    assert tomllib.loads(after) == tomllib.loads(RIG) | {"columns": {header: "flow:l/s"}}


def test_a_columns_new_meaning_changes_only_its_value(remember):
    text = RIG + COLUMNS
    assert remember(text, "FT1", "flow:m3/h") == text.replace("flow:l/s", "flow:m3/h")


def test_a_new_column_is_one_more_line(remember):
    after = remember(RIG + COLUMNS, "FT2", "flow:m3/h")
    assert after.replace('FT2 = "flow:m3/h"\n', "") == RIG + COLUMNS
    assert list(tomllib.loads(after)["columns"]) == ["Z.1 (outlet)", "FT1", "A 2", "FT2"]


def test_a_new_column_parts_no_comment_from_the_next_table(remember):
    after = remember(RIG + COLUMNS, "FT2", "flow:m3/h")
    assert "# Calibrated each spring.\n[instruments.flow]" in after


@pytest.mark.parametrize(
    ("start", "end"),
    [("columns = { 'Z 1' = 'head:m'", " }  # By hand\n"), ("columns.'Z 1' = 'head:m'\n", "")],
    ids=["inline table", "dotted key"],
)
def test_columns_keep_the_form_that_they_were_written_in(remember, start, end):
    after = remember(start + end + RIG, "FT2", "flow:l/s")
    assert after.startswith(start) and after.endswith(end.lstrip() + RIG)
    columns = {"Z 1": "head:m", "FT2": "flow:l/s"}
    assert tomllib.loads(after) == tomllib.loads(RIG) | {"columns": columns}
