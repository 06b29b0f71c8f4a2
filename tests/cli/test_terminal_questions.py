"""At a terminal the command asks a sheet's questions. All figures are made up."""

import io
import json
import shlex
import sys

import pytest

from pumplib.cli import main

SHEET = "FT1,Outlet pressure (bar)\n0,2.0\n10,1.8\n20,1.4\n"


@pytest.fixture
def reduce(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "essai.csv").write_text(SHEET)

    def run(typed, is_terminal=True):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        monkeypatch.setattr(sys.stdin, "isatty", lambda: is_terminal)
        monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
        return main(["reduce", "essai.csv", "--format", "json"]), *capsys.readouterr()

    return run


def test_the_answers_give_the_points_and_a_command_that_needs_none(reduce, capsys):
    code, out, err = reduce("9\n1\nfurlongs\n1\nl/min\n1\n0 bar\n")
    assert code == 0 and "Type a number from 1" in err and "'furlongs' is not a unit" in err
    assert [row["flow_m3h"] for row in json.loads(out)] == pytest.approx([0, 0.6, 1.2])
    assert main(shlex.split(err.splitlines()[-1])[1:]) == 0
    assert capsys.readouterr().out == out


def test_giving_up_prints_the_rest_and_the_answers_so_far(reduce):
    code, out, err = reduce("flow:l/min\n\n")
    assert (code, out) == (2, "")
    assert "--column FT1=flow:l/min" in err and "--set inlet_pressure=0bar" in err


def test_a_script_is_never_asked(reduce):
    code, _, err = reduce("1\nl/min\n", is_terminal=False)
    assert code == 2 and "Type a number" not in err and "2 problems" in err
