"""Run the Python of docs/python.md and of the README, and expect what they show."""

import re
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(__file__).parents[2]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE)

pytestmark = pytest.mark.filterwarnings("ignore::pumplib.errors.PumplibWarning")


def blocks(page):
    return BLOCK.findall((ROOT / page).read_text(encoding="utf-8"))


def test_the_python_tutorial(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in blocks("docs/python.md"):
        if language == "python":
            exec(text, names)
        else:
            assert capsys.readouterr().out == text
    assert Path("two-speeds.png").read_bytes().startswith(b"\x89PNG")


def test_the_python_of_the_readme(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    synthetic = pd.DataFrame({"Q (m3/h)": [0, 2, 4, 6], "H (m)": [50, 46, 34, 14]})
    synthetic.to_excel("essai.xlsx", index=False)
    (code,) = [text for language, text in blocks("README.md") if language == "python"]
    names = {}
    exec(code, names)
    assert names["run"].points["head_m"].tolist() == [50, 46, 34, 14]
