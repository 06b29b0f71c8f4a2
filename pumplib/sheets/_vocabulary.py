"""The words and symbols of the trade, in English and French.

A header matches when, without its unit, spaces and accents, it is made of up to three spellings
of one meaning, as ``Flow rate Q`` is. So ``Flow setpoint`` and ``Bearing temperature`` match
nothing. The unit then tells ``T`` from ``T``. A meaning that ends in ``?`` is ambiguous: the
rest of the sheet decides it, or the user does.
"""

import re

_IN = "inlet|in|intake|suction|suct|suc|upstream|aspiration|asp|entree|amont|succion"
_OUT = "outlet|out|discharge|disch|dis|delivery|del|downstream|refoulement|refoul|ref|sortie|aval"
_PRESSURE = "pressures?|pressions?|press|pres|p|head|h|gauge|manometre"
_POWER = "power|puissances?|puiss|pwr|p|w"
_BORE = "diameter|diametre|diam|dia|bore|d|ø|φ"
_EFFICIENCY = "efficiency|rendement|rend|eff|eta|η|e"
_TEMPERATURE = "temperature|temp|t|θ"
_THROAT = "throat|col"
_VACUUM = "vacuum|vacuometre|vacumetre|depression|vide|vac"
_FLOW = "flowrate|flowmeter|flow|debitmetre|debit|capacity|discharge|volumeflow|qv|q|dvdt|vdot"
_DRIVE = "(?:drive|vfd|vsd|inverter|variateur)(?:speed|setting|setpoint)?"


def _both(first: str, second: str) -> str:
    return f"(?:{first})(?:{second})|(?:{second})(?:{first})"


STOP_WORDS = (
    *("de", "du", "des", "d", "l", "la", "le", "a", "au", "of", "the", "at"),
    *("pump", "pompe", "water", "eau", "liquid", "liquide", "fluid", "fluide", "pipe", "conduite"),
    *("lecture", "reading", "measured", "mesure", "mesuree", "test", "essai"),
    *("constant", "constante", "fixed", "fixe", "exp", "experimental", "experimentale"),
)

# The spellings of each meaning: a quantity, a key of CHOICES, or a date.
SPELLINGS = {
    "flow": f"{_FLOW}|volumetric|volumique|rate|^v$",
    "volume": "volume|vol|v|collected|recueilli",
    "fill_time": "fill(?:ing)?timet?|(?:temps|duree)remplissaget?|chrono(?:metre)?",
    "time?": "time|temps|t|duree|elapsed|timestamp|horodatage|heure|datetime|clock",
    "date": "date|jour|day",
    "inlet?": f"{_both(_IN, _PRESSURE)}|{_IN}|p[1ei]|h[s1]|(?<=.)p[sa]",
    "inlet_vacuum": (
        f"(?:{_both(_IN, _PRESSURE)}|{_IN}|[ph])?(?:{_VACUUM})(?:{_IN}|γ|gauge|pressure)?"
    ),
    "outlet_pressure": (
        f"{_both(_OUT, _PRESSURE)}|{_OUT}|p[2dro]|h[dr2]|manometre|pmanγ?|(?<=.)(?:ps|hman)"
    ),
    "side?": "ps|pa",
    "differential_pressure": (
        f"{_both('differential|differentielle|diff|rise', _PRESSURE)}|dp|δp|deltap"
    ),
    "throat?": _both(_THROAT, _PRESSURE),
    "throat_vacuum": _both(_THROAT, _VACUUM),
    "head": (
        "(?:total)?(?:dynamic|differential|manometric)?head|tdh|hmt|ht|hm|h|htot(?:al)?"
        "|hauteur(?:manometrique|elevation)?(?:totale)?|charge(?:totale)?"
    ),
    "manometer?": "hman",
    "shaft_power": (
        _both("shaft|brake|mechanical|mech|mecanique|meca|mec|(?:sur)?arbre", _POWER)
        + "|bhp|p2|^(?:shaft|arbre|mecanique)$|(?<=.)p[msa]?"
    ),
    "electrical_power": (
        _both("electrical|electric|electrique|elec|el|active|mains|reseau", _POWER)
        + "|wattmet(?:er|re)|^electri(?:cal|que)$|p1|(?<=.)(?:pe?|in|input|absorbee)"
    ),
    "hydraulic_power": _both("hydraulic|hydraulique|hydr?|utile|useful", _POWER) + "|p[uh]|whp",
    "power?": (
        f"{_POWER}|absorbed|absorbee|abs|input|in|output|out|motor|moteur|load|consommee|n|p[aems]"
    ),
    "torque": "(?:motor|shaft)?torque|couple(?:moteur|arbre)?|moment|t|c|m[dt]?|τ",
    "balance_mass": "poids|weight|balance(?:mass)?|(?<=.)[wm]",
    "balance_force": "force|f|load|balance",
    "current": "(?:motor|line)?current|courant|intensite|i|amperage",
    "voltage": "(?:motor|line|supply)?voltage|tension|u|v",
    "power_factor": "powerfactor|facteurpuissance|cos(?:φ|phi)|pf",
    "efficiency": f"(?:{_EFFICIENCY})p?",
    "overall_efficiency": _both("overall|global|wiretowater|g", _EFFICIENCY) + "|e",
    "motor_efficiency": _both("motor|moteur|mot", _EFFICIENCY),
    "npsh": "npsh(?:a|av|available|d|disp|dispo|disponible)",
    "npsh_required": "npsh(?:r|3|req|required|requis)",
    "npsh?": "npsh",
    "speed": (
        "(?:motor|shaft|rotation(?:al)?)?speed|vitesse(?:rotation|moteur)?|regime|n(?:moteur|motor)?|ω"
        "|tachymetre|tachometer|nombretours"
    ),
    "temperature": f"{_both(_IN, _TEMPERATURE)}|{_TEMPERATURE}",
    "density": "density|massevolumique|densite(?:relative)?|rho|ρ|sg|specificgravity",
    "inlet_velocity": _both(_IN, "velocity|vitesse|v") + "|v[a1s]",
    "outlet_velocity": _both(_OUT, "velocity|vitesse|v") + "|v[rd]",
    "atmosphere": (
        _both("atmospheric|atmospherique|barometric|barometrique|atm|amb", "pressure|pression|p")
        + "|atmosphere|barometer|barometre"
    ),
    "vapour_pressure": "vapou?rpressure|(?:pression|tension)vapeur|pv",
    "gravity": "gravity|gravite|pesanteur|g",
    "altitude": "altitude",
    "gauge_height": (
        "gaugeheight|elevationhead(?:he)?|(?:hauteur|distance|ecart|denivele)(?:entre)?manometres"
        "|(?:height|distance|elevation)(?:difference)?between(?:gauges|tappings)"
        "|δz|dz|z2z1|zrza|zdzs"
    ),
    "inlet_diameter": _both(_IN, _BORE) + "|^da$",
    "outlet_diameter": _both(_OUT, _BORE) + "|^dr$",
    "torque_arm": "(?:torque|lever)arm|bras(?:levier)?",
    "impeller": f"{_both('impeller|roue', _BORE)}|impeller|roue|d2",
    "impeller_mass": "impeller(?:mass|weight)|(?:masse|poids)roue",
    "suction_lift": "(?:suction|static)?lift|hauteur(?:geometrique)?aspiration",
    "exposure": "exposure|(?:running)?hours|heures|(?:duree|heures)?fonctionnement",
    "stages": "(?:number|nombre)?(?:stages|etages)",
    "phases": "(?:number|nombre)?phases",
    "mass_flow": f"{_FLOW}|rate|mass|massique|qm|mdot|m",
    "viscosity": "viscosity|viscosite|visc|kinematic|cinematique|nu|ν|v",
    "dynamic_viscosity": "viscosity|viscosite|visc|dynamic|dynamique|absolute|mu|μ|eta|η",
    "frequency": f"frequency|frequence|freq|f|supply|mains|reseau|motor|moteur|output|{_DRIVE}",
    "duty_cycle": f"pwm|mli|duty(?:cycle|ratio)?|rapportcyclique|speed|vitesse|{_DRIVE}",
}

# The quantities that each ambiguous meaning may turn out to be.
CHOICES = {
    "inlet?": ("inlet_pressure", "inlet_vacuum", "inlet_absolute_pressure"),
    "side?": ("inlet_pressure", "inlet_vacuum", "outlet_pressure"),
    "throat?": ("throat_pressure", "throat_vacuum"),
    "manometer?": ("head", "outlet_pressure"),
    "power?": ("shaft_power", "electrical_power"),
    "npsh?": ("npsh", "npsh_required"),
    "time?": ("fill_time",),
}

# A new value of one of these starts a new run. So may a new speed, which has rules of its own.
RUN_VARIABLES = ("impeller", "suction_lift", "exposure")

# The meanings that a header may have when it is only a unit.
KNOWN_BY_UNIT: tuple[str, ...] = ("speed", "flow", "torque", "power?", "current", "voltage")
KNOWN_BY_UNIT += ("mass_flow", "frequency")

# A header has one of these meanings only with a unit that fits. Without one, it stops no sheet.
NEED_A_UNIT = ("mass_flow", "viscosity", "dynamic_viscosity", "frequency", "duty_cycle")


def known_words() -> frozenset[str]:
    """Every plain, normalised word of five letters or more."""
    return frozenset(re.findall("[a-z]{5,}", " ".join([*SPELLINGS.values(), *STOP_WORDS])))
