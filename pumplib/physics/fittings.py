"""Roughness of new pipes, and loss coefficients of fittings."""

from pumplib.errors import InputError, OutOfRangeError
from pumplib.physics._types import positive

# In metres: the values customary with Moody's chart. Scale and rust multiply them.
ROUGHNESS = {
    "drawn tube": 1.5e-6,
    "steel": 4.6e-5,
    "asphalted cast iron": 1.2e-4,
    "galvanised steel": 1.5e-4,
    "cast iron": 2.6e-4,
    "smooth concrete": 3e-4,
    "rough concrete": 3e-3,
}

FITTINGS = (
    "sharp entrance",
    "exit",
    "bend",
    "elbow",
    "gate valve",
    "butterfly valve",
    "globe valve",
    "swing check valve",
    "lift check valve",
    "hinged foot valve",
    "poppet foot valve",
)


def loss_coefficient(fitting: str, diameter: float) -> float:
    """K in h = K v² / 2g, with no unit, for a fitting that is fully open.

    By Crane's Technical Paper 410, as ``fluids`` gives it. It holds in turbulent flow; in laminar
    flow the true K is higher. A bend turns 90° at a radius of 1.5 bores, and an elbow at one
    bore. Foot valves include their strainer. Butterfly valves run from 50 to 600 mm.

    Parameters
    ----------
    fitting
        One of ``FITTINGS``.
    diameter
        Bore of the fitting, m.

    Examples
    --------
    >>> round(loss_coefficient("swing check valve", 0.1), 1)  # 100 f_T, with f_T = 0.016
    1.6
    """
    from fluids import fittings as crane

    d = float(positive("The diameter", diameter))
    match fitting:
        case "sharp entrance":
            k = crane.entrance_sharp(method="Crane")
        case "exit":
            k = crane.exit_normal()
        case "bend" | "elbow":
            k = crane.bend_rounded_Crane(d, 90, bend_diameters=1.5 if fitting == "bend" else 1)
        case "gate valve":
            k = crane.K_gate_valve_Crane(d, d, 0)
        case "butterfly valve":
            if not 0.05 <= d <= 0.61:
                raise OutOfRangeError(
                    f"Butterfly valves are tabulated from 50 to 600 mm, not at {d * 1e3:g} mm."
                )
            k = crane.K_butterfly_valve_Crane(d)
        case "globe valve":
            k = crane.K_globe_valve_Crane(d, d)
        case "swing check valve":
            k = crane.K_swing_check_valve_Crane(d, angled=True)
        case "lift check valve":
            k = crane.K_lift_check_valve_Crane(d, d, angled=False)
        case "hinged foot valve" | "poppet foot valve":
            k = crane.K_foot_valve_Crane(d, style=int(fitting.startswith("hinged")))
        case _:
            raise InputError(f"{fitting!r} is not a known fitting. Use {', '.join(FITTINGS)}.")
    return float(k)
