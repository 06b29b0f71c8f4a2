"""The units that each kind of quantity may come in, and their size in SI.

The list is closed on purpose. A general parser reads ``rpm`` as 2π/60 Hz and ``mCE`` as
nothing; here a unit is either known for its quantity or refused.
"""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

from pumplib.errors import InputError
from pumplib.physics.constants import (
    HOUR,
    M3H,
    RPM,
    STANDARD_ATMOSPHERE,
    STANDARD_GRAVITY,
    ZERO_CELSIUS,
)

_G = STANDARD_GRAVITY
_INCH = 0.0254
_FOOT = 0.3048
_POUND = 0.45359237
_GALLON = 231 * _INCH**3
_WATER = 1000 * _G
_MERCURY = 13_595.1 * _G

# The first spelling of each unit is the one that labdata stores.
_FACTORS: dict[str, dict[str, float]] = {
    "flow": {
        "m3/s|m3/sec|m3/seg|m3s-1": 1,
        "m3/min|m3min-1": 1 / 60,
        "m3/h|m3/hr|m3h|mc/h|cmh|m3h-1|m3/hora|m3/ora|m3/std|cbm/h|m3/u|m3ph": M3H,
        "m3/d|m3/j|m3/day|m3/dia|m3/día": 1 / 86_400,
        "l/s|l/sec|lps|dm3/s|litres/s|liters/s|ls-1|l/seg|lt/s|lts/s|lt/seg|lts/seg": 1e-3,
        "l/min|l/mn|lpm|dm3/min|litres/min|liters/min|lmin-1|lt/min|lts/min": 1e-3 / 60,
        "l/h|l/hr|lph|litres/h|liters/h|lh-1|lt/h|lts/h": 1e-3 / HOUR,
        "ml/s|cm3/s": 1e-6,
        "ml/min|cm3/min": 1e-6 / 60,
        "gph|gal/h|gal/hr": _GALLON / HOUR,
        "gpm|usgpm|gal/min|usgal/min": _GALLON / 60,
        "igpm|ukgpm|impgpm": 4.54609e-3 / 60,
        "ft3/s|cfs": _FOOT**3,
        "bbl/d|bbl/day|bpd": 42 * _GALLON / 86_400,
        "ft3/min|cfm": _FOOT**3 / 60,
        "MGD|Mgal/d": 1e6 * _GALLON / 86_400,
        "ML/d|ML/day|MLD": 1e3 / 86_400,
    },
    "mass_flow": {
        "kg/s|kg/sec|kgs-1": 1,
        "kg/min|kg/mn": 1 / 60,
        "kg/h|kg/hr|kgh-1": 1 / HOUR,
        "t/h|t/hr|tonnes/h": 1e3 / HOUR,
        "g/s": 1e-3,
        "g/min": 1e-3 / 60,
        "lb/s|lbm/s|lbs/s": _POUND,
        "lb/min|lbm/min|lbs/min": _POUND / 60,
        "lb/h|lb/hr|lbm/h|lbm/hr|lbs/h|lbs/hr": _POUND / HOUR,
    },
    "pressure": {
        "Pa|N/m2": 1,
        "hPa": 1e2,
        "kPa|kN/m2": 1e3,
        "MPa|N/mm2": 1e6,
        "bar|bars": 1e5,
        "mbar": 1e2,
        "atm": STANDARD_ATMOSPHERE,
        "psi|lbf/in2": _POUND * _G / _INCH**2,
        "kgf/cm2|kg/cm2|kp/cm2": _G * 1e4,
        "mCE|mH2O|mWC|mca|mWS|mcda|m of water|m d'eau|m Wassersäule": _WATER,
        "cmH2O|cmCE|cmca|cmWS": _WATER / 100,
        "mmH2O|mmCE|mmWC|mmca|mmWS": _WATER / 1000,
        "inH2O|inWC": _WATER * _INCH,
        "ftH2O": _WATER * _FOOT,
        "mmHg": _MERCURY / 1000,
        "cmHg": _MERCURY / 100,
        "inHg": _MERCURY * _INCH,
    },
    "length": {"m": 1, "km": 1e3, "cm": 1e-2, "mm": 1e-3, "um": 1e-6, "in": _INCH, "ft": _FOOT},
    "head": {
        "m|mCE|mH2O|mWC|mca|mCL|m of water|m d'eau|mWS|mFS|mcda|m Wassersäule": 1,
        "cm": 1e-2,
        "mm": 1e-3,
        "ft|feet": _FOOT,
    },
    "area": {"m2": 1, "cm2": 1e-4, "mm2": 1e-6, "in2": _INCH**2},
    "volume": {
        "m3": 1,
        "l|litre|litres|liter|liters|dm3|litros|litri": 1e-3,
        "ml": 1e-6,
        "gal": _GALLON,
    },
    "time": {"s|sec|seg": 1, "min|mn": 60, "h|hr|hours|heures": HOUR, "d|days|jours": 86_400},
    "power": {
        "W|watt|watts": 1,
        "kW": 1e3,
        "MW": 1e6,
        "hp|bhp": 550 * _FOOT * _POUND * _G,
        "ch|cv": 75 * _G,
    },
    "torque": {
        "N.m": 1,
        "mN.m|N.mm": 1e-3,
        "N.cm": 1e-2,
        "kN.m": 1e3,
        "daN.m": 10,
        "kgf.m|kg.m": _G,
        "lbf.ft|ft.lbf|lb.ft|ft.lb|ft.lbs": _POUND * _G * _FOOT,
        "lbf.in|in.lbf|lb.in|in.lb|in.lbs": _POUND * _G * _INCH,
    },
    "mass": {"kg": 1, "g|gr": 1e-3, "lb": _POUND},
    "force": {"N": 1, "daN": 10, "kN": 1e3, "kgf": _G, "lbf": _POUND * _G},
    "speed": {
        "rpm|tr/min|tr/mn|t/min|t/mn|r/min|rev/min|1/min|min-1|U/min|UpM|giri/min|rot/min": RPM,
        "rps|tr/s|rev/s|giri/s": 60 * RPM,
        "rad/s": 1,
    },
    "temperature": {"°C|C|degC": 1, "K": 1, "°F|F|degF": 5 / 9},
    "voltage": {"V|volt|volts": 1, "kV": 1e3},
    "current": {"A|amp|amps": 1, "mA": 1e-3},
    "density": {"kg/m3": 1, "kg/l|kg/dm3|g/cm3": 1e3, "lb/ft3": _POUND / _FOOT**3},
    "viscosity": {"m2/s": 1, "cSt|mm2/s": 1e-6},
    "dynamic_viscosity": {"Pa.s": 1, "cP|mPa.s": 1e-3},
    "frequency": {"Hz|hertz": 1},
    "surface_tension": {"N/m": 1, "dyn/cm": 1e-3},
    "acceleration": {"m/s2|m/sec2": 1, "ft/s2|ft/sec2": _FOOT},
    "velocity": {"m/s": 1, "ft/s": _FOOT},
    "fraction": {"1||-|fraction": 1, "%|pct|percent": 1e-2},
    "count": {"1||-": 1},
}
_OFFSETS = {"°C": ZERO_CELSIUS, "°F": ZERO_CELSIUS - 32 * 5 / 9}
# Chinese names of units and prefixes, model-translated. 立方米每小时 is m3/h.
_CHINESE = {"立方米": "m3", "米": "m", "升": "l", "克": "g", "公斤": "kg", "吨": "t", "转": "r"}
_CHINESE |= {"小时": "h", "时": "h", "分钟": "min", "分": "min", "秒": "s", "每": "/"}
_CHINESE |= {"帕": "Pa", "瓦": "W", "牛": "N", "伏": "V", "安": "A", "赫兹": "Hz", "摄氏度": "°C"}
_CHINESE |= {"水柱": "H2O", "汞柱": "Hg", "兆": "M", "千": "k", "厘": "c", "毫": "m"}
_VALUE = re.compile(r"\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.ASCII)


@dataclass(frozen=True)
class Unit:
    """SI value = value × ``factor`` + ``offset``.

    ``of_liquid`` marks a pressure given as a height of the pumped liquid: that SI value is
    in metres, and still has to be multiplied by ρg.
    """

    name: str
    factor: float
    offset: float = 0.0
    of_liquid: bool = False


@dataclass(frozen=True)
class Value:
    """A number with its unit."""

    number: float
    unit: Unit

    @property
    def si(self) -> float:
        """The number in SI; see :class:`Unit` for pressures given as heights."""
        return self.number * self.unit.factor + self.unit.offset


def unit_names(dimension: str) -> list[str]:
    """The stored spelling of each unit of a dimension."""
    return list(dict.fromkeys(unit.name for unit in _units(dimension).values()))


@cache
def find_unit(text: str, dimension: str) -> Unit:
    """The unit that ``text`` spells, in any case.

    >>> find_unit("m³/H", "flow").name
    'm3/h'
    """
    symbols = text if text.isascii() else _from_chinese(text)
    unit = _units(dimension).get(_normalise(symbols))
    # Case is all that tells milli from mega.
    if unit is None or symbols.strip() in ("mW", "mPa") or _is_millilitres(symbols, unit):
        problem = f"{text!r} is not a unit" if text else "The unit is missing for a value"
        raise InputError(f"{problem} of {dimension}. Use {', '.join(unit_names(dimension))}.")
    return unit


@cache
def parse_value(text: str, dimension: str) -> Value:
    """A number followed by its unit, with a decimal point or an unambiguous decimal comma.

    >>> parse_value("6,5 cm", "length").si
    0.065
    """
    plain = text.replace("−", "-").strip()
    if re.match(r"[-+]?[1-9]\d{0,2},\d{3}(?!\d)", plain):
        raise InputError(
            f"{text!r} is ambiguous: write {plain.replace(',', '')!r} "
            f"or {plain.replace(',', '.')!r}."
        )
    match = _VALUE.fullmatch(plain.replace(",", ".", 1))
    if match is None or abs(float(match[1])) == float("inf"):
        raise InputError(f"{text!r} is not a number followed by a unit of {dimension}.")
    try:
        return Value(float(match[1]), find_unit(match[2], dimension))
    except InputError as error:
        raise InputError(f"{text!r}: {error}") from None


def _from_chinese(text: str) -> str:
    for name, symbol in _CHINESE.items():
        text = text.replace(name, symbol)
    return text


def _is_millilitres(text: str, unit: Unit) -> bool:
    return unit.name == "ML/d" and text.strip().startswith("m")


def _normalise(text: str) -> str:
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    return re.sub(r"[\s.·⋅*^_]|(?<=[a-z])-(?=[a-z])", "", plain.replace("−", "-").replace("μ", "u"))


@cache
def _units(dimension: str) -> dict[str, Unit]:
    units: dict[str, Unit] = {}
    for spellings, factor in _FACTORS[dimension].items():
        names = spellings.split("|")
        unit = Unit(names[0], factor, _OFFSETS.get(names[0], 0.0))
        units |= {_normalise(name): unit for name in names}
    if dimension == "pressure":
        units |= {"m": Unit("m", 1, of_liquid=True), "ft": Unit("ft", _FOOT, of_liquid=True)}
    return units
