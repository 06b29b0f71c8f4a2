import hashlib
import re
import shutil
import subprocess
import tomllib
from pathlib import Path
from string import Formatter
from typing import get_args

import pytest

from pumplib.analysis.acceptance._notes import TEMPLATES, WORDS
from pumplib.analysis.audit._finding import Rule
from pumplib.publish import report
from pumplib.sheets.quantities import QUANTITIES
from tests.acceptance_support import WATER, add_pump

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><text y="20" font-family="Source Sans Pro">LOGO</text></svg>'  # noqa: E501


def pages(pdf):
    text = subprocess.run(["pdftotext", "-layout", "-", "-"], input=pdf, capture_output=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def test_french_has_every_text_with_the_same_values():
    folder = Path(report.__file__).parent
    en, fr = (tomllib.loads((folder / f"{c}.toml").read_text("utf-8")) for c in ("en", "fr"))

    def fields(text):
        return {name for _, name, _, _ in Formatter().parse(text) if name}

    for key, text in TEMPLATES.items():
        assert fields(fr["notes"][key]) <= fields(text), key
    for key, text in en["text"].items():
        assert fields(fr["text"][key]) <= fields(text), key
    assert {*QUANTITIES, *WORDS, *en["words"]} <= set(fr["words"])
    assert {f"finding_{rule}" for rule in get_args(Rule)} <= set(fr["text"])


@needs_poppler
def test_a_french_report_from_a_sheet(cli, tmp_path, reference):
    lab, sheet = tmp_path / "lab", tmp_path / "essai.csv"
    lines = (reference.lab.data / "runs/antoni-fat/readings.csv").read_text().splitlines()
    sheet.write_text("".join(",".join(line.split(",")[1:-1]) + "\n" for line in lines))
    name = 'Banc #1 *A* $x$ <b> ] "q" \\ @ref'
    cli("init", lab, "--empty", "--name", name)
    (lab / "labdata/logo.svg").write_text(LOGO)
    with (lab / "labdata/lab.toml").open("a") as file:
        file.write('logo = "logo.svg"\n')
    bores = "--set inlet_diameter=12in --set outlet_diameter=10in --set density=1000kg/m3"
    cli("add", sheet, "--pump", "p", *bores.split(), "--lab", lab)
    duty = "--flow 850m3/h --head 110.5m --speed 1750rpm --grade 1B --efficiency 75%"
    code, out, _ = cli("report", "essai", *duty.split(), "--lang", "fr", "-o", lab, "--lab", lab)

    assert (code, out) == (0, f"{lab / 'essai-rapport.pdf'}\n")
    found = pages((lab / "essai-rapport.pdf").read_bytes())
    text = " ".join(found)
    assert len(found) in (2, 3)
    for expected in (
        *(name, "LOGO", "Garantie non démontrée", "Une valeur aberrante décide du verdict"),
        *("Débit, m³/h † 850,0 807,5 892,5", "4 856,970 1,978 13,560 394,900 1797", "Hauteur, m"),
        hashlib.sha256(sheet.read_bytes()).hexdigest(),
    ):
        assert expected in text
    assert "Signature" in found[-1]
    assert not re.search(
        r"\d\.\d|\b(the|and|rpm|flow|point is)\b", re.sub(r"pumplib \S+", "", text)
    )


@needs_poppler
@pytest.mark.parametrize(
    ("run_id", "language", "expected"),
    [
        ("antoni-fat", "en", "Head, m 110.50 104.97 116.03"),
        ("khettab-v7", "fr", "21 → 3,6"),
        ("khodjet-npsh-3", "en", "the true NPSH3 may be higher"),
        ("khodjet-iv2", "fr", "Rapport d’essai sur venturi"),
        ("khodjet-vi8", "en", "Drops from the run khodjet-vi5"),
        ("megaline-261", "en", "not measured on a bench"),
        ("khettab-vi1", "fr", "D’après l’essai khettab-v1"),
        ("bubble-regimes", "en", "no pump curve"),
    ],
)
def test_every_kind_of_run_has_a_report(reference, run_id, language, expected):
    found = pages(report.report_pdf(reference.lab, run_id, language=language))
    assert len(found) <= 3 and expected in " ".join(found)


@needs_poppler
def test_uncertainty_a_failure_and_a_changed_source_file(synthetic, cli, tmp_path):
    rated = ("flow", "head", "shaft_power", "speed")
    tables = "".join(f'[instruments.{n}]\nuncertainty = "1 %"\nserial = "S-{n}"\n' for n in rated)
    synthetic.write("rigs/r.toml", f'name = "Synthetic rig"\n{tables}')
    original = f'[original]\nfile = "gone.csv"\nsha256 = "{"0" * 64}"\n'
    add_pump(synthetic, toml=f'rig = "r"\n{WATER}{original}')
    duty = ["--flow", "100m3/h", "--head", "60m", "--grade", "2B"]
    assert cli("report", "t", *duty, "-o", tmp_path / "t.pdf", "--lab", synthetic.root)[0] == 0
    text = " ".join(pages((tmp_path / "t.pdf").read_bytes()))
    for expected in ("Guarantee not met", "S-flow", "160.0 ± 1.6", "no longer matches the digest"):
        assert expected in text


@needs_poppler
def test_a_report_with_no_verdict_still_tells_what_the_signer_must_know(synthetic):
    meter = '[instruments.flow]\nrange = "150 m3/h"\ncalibrated = 2026-03-02'
    synthetic.write("rigs/r.toml", f'name = "Synthetic rig"\n{meter}')
    add_pump(synthetic, toml=f'rig = "r"\ndate = 2026-03-01\n{WATER}')
    synthetic.write("runs/t/SHA256SUMS", f"{'0' * 64}  readings.csv\n")
    text = " ".join(pages(report.report_pdf(synthetic.lab, "t")))
    for expected in ("flow lie beyond", "is later than the test", "readings no longer match"):
        assert expected in text


@pytest.mark.parametrize(
    ("logo", "message"),
    [
        ("none.png", "is not in labdata/"),
        ("lab.toml", "must be one of"),
        ("bad.png", "cannot be read"),
    ],
)
def test_a_bad_logo_is_named(synthetic, cli, tmp_path, logo, message):
    add_pump(synthetic)
    synthetic.write("bad.png", "not a picture")
    synthetic.write("lab.toml", f'format = 1\nname = "L"\nlogo = "{logo}"')
    code, _, err = cli("report", "t", "-o", tmp_path / "t.pdf", "--lab", synthetic.root)
    assert code == 2 and message in err and not (tmp_path / "t.pdf").exists()
