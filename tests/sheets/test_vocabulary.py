"""Header words. Those in languages other than English and French are model-translated."""

import re
from pathlib import Path

import pytest

from pumplib.errors import InputError
from pumplib.lab.folder import LabFolder
from pumplib.lab.words import read_words
from pumplib.sheets._headers import read_header
from pumplib.sheets._vocabulary import known_words, with_words

KNOWN = {
    "flow": "Caudal (m3/h)|Descarga (l/s)|Vazão_m3h|Portata [l/min]|Volumenstrom V [l/min]|"
    "流量Q/(m3/h)|流量（立方米/小时）|Overall pump flow rate (l/s)|Q bomba (l/s)",
    "mass_flow": "Portata (kg/s)|Flujo másico (kg/h)|Massenstrom (kg/s)",
    "head": "Altura (m)|Carga total (m.c.a.)|Prevalenza [m]|Förderhöhe H in m|Foerderhoehe (m)|"
    "扬程H/m|扬程m|H/m|Total pump head (ft)",
    "inlet?": "Presión de succión (psi)|Pressione all'aspirazione (bar)|Saugdruck [bar]|"
    "泵入口压力/kPa",
    "inlet_vacuum": "Vacuômetro (mmHg)|Unterdruck (bar)|真空表读数/MPa",
    "outlet_pressure": "Descarga (bar)|Pressão de recalque (mca)|Druck Druckseite (bar)|"
    "压力表读数p1/MPa",
    "shaft_power": "Potencia al freno (hp)|Potenza all'albero (kW)|Wellenleistung (W)|轴功率N/kW",
    "electrical_power": "Potência elétrica (W)|el. Leistung (W)|功率表读数/kW",
    "power?": "Potencia (W)|Potenza assorbita (kW)|Leistung (W)|功率(千瓦)|电机功率/kW",
    "speed": "Velocidad de giro (rpm)|Pumpendrehzahl (U/min)|转速n/(r/min)",
    "efficiency": "Rendimiento de la bomba (%)|Pumpenwirkungsgrad (%)|效率η/%",
    "voltage": "Tensão (V)|电压U/V",
    "npsh": "Available NPSH (m)|NPSH disponível (m)",
    "npsh_required": "Required NPSH (m)|NPSH erf. (m)|必需汽蚀余量/m",
}


@pytest.mark.parametrize(
    ("meaning", "text"),
    [(meaning, text) for meaning in KNOWN for text in KNOWN[meaning].split("|")],
)
def test_a_header_has_one_meaning_and_a_unit(meaning, text):
    header = read_header(text)
    assert header.meanings == (meaning,)
    assert header.unit


@pytest.mark.parametrize(
    "text",
    [
        *("Tensão (MPa)", "Portata (kg)", "Altura (cm)", "Altura de succión (m)", "Carga (%)"),
        *("Saughöhe (m)", "Druck (bar)", "Druckverlust (bar)", "额定流量(m3/h)", "Velocidad (m/s)"),
        *("Temperatura del motor (°C)", "Efficency (%)", "Vol in (l)", "P pumped (bar)", "Passe"),
    ],
)
def test_a_doubtful_header_has_none(text):
    assert read_header(text).meanings == ()


@pytest.mark.parametrize(
    ("text", "reference"),
    [
        ("Presión absoluta de entrada (kPa)", "absolute"),
        ("Absolutdruck Saugseite (bar)", "absolute"),
        ("入口绝压/kPa", "absolute"),
        ("Pressione relativa in ingresso (bar)", "gauge"),
        ("入口压力(表压)/kPa", "gauge"),
    ],
)
def test_gauge_or_absolute(text, reference):
    header = read_header(text)
    assert (header.meanings, header.reference) == (("inlet?",), reference)


def test_known_words_are_plain():
    assert {"efficiency", "forderhohe", "pression", "flowrate"} <= known_words()
    assert all(word.isalpha() and len(word) >= 5 for word in known_words())


def words_of(tmp_path, text):
    (tmp_path / "labdata").mkdir(exist_ok=True)
    (tmp_path / "labdata/vocabulary.toml").write_text(text, encoding="utf-8")
    return read_words(LabFolder(tmp_path))


def test_the_documented_words_hold_only_inside_with_words(tmp_path):
    assert read_words(LabFolder(tmp_path)) == {}
    page = (Path(__file__).parents[2] / "docs/vocabulary.md").read_text("utf-8")
    words = words_of(tmp_path, re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])

    def meanings():
        texts = ("Czujnik FT-101 (l/s)", "Przepływ Q (kg/h)", "Power (kW)", "Débit (l/s)")
        return [read_header(text).meanings for text in texts]

    assert meanings() == [(), (), ("power?",), ("flow",)]
    with with_words(words):
        assert meanings() == [("flow",), ("mass_flow",), ("shaft_power",), ("flow",)]
        assert "podnoszenia" in known_words()
    assert meanings() == [(), (), ("power?",), ("flow",)]


def test_a_labs_parts_join_with_the_packages(tmp_path):
    with with_words(words_of(tmp_path, '[parts]\ninlet = ["ssanie"]\nabsolute = ["bezwzgl"]')):
        assert read_header("p ssanie (bar)").meanings == ("inlet?",)
        assert read_header("p bezwzgl ssanie (bar)").reference == "absolute"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('flwo = ["a"]', "Did you mean 'flow'"),
        ('power = ["Moc"]', "'shaft_power' or 'electrical_power'"),
        ('flow = "FT-101"', "must be a list"),
        ('flow = ["--"]', "no letter or digit"),
        ('flow = ["FT-101 (l/s)"]', "without its unit"),
        ('head = ["Hx"]\nnpsh = ["hx"]', "both head and npsh"),
        ('[parts]\nflow = ["a"]', "Move it above"),
        ('[words]\nflow = ["a"]', "no table"),
        ("flow = [", "TOML"),
    ],
)
def test_a_fault_in_a_labs_file_is_named(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"(?s)labdata/vocabulary.toml.*{cause}"):
        words_of(tmp_path, text)
