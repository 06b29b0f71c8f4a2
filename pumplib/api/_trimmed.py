"""A stored run at another diameter, as a run in memory."""

import warnings
from dataclasses import fields, replace

import numpy as np

from pumplib.archive.query import Archive
from pumplib.errors import InputError, OutOfRangeError, PumplibWarning
from pumplib.lab.reduction import Points
from pumplib.lab.run import RunData
from pumplib.physics._derived import flow_range, where_known
from pumplib.physics._types import floats
from pumplib.sheets.readings import Readings
from pumplib.studies.diameters import Trim

_POINTS = 41


def interpolated(archive: Archive, trim: Trim, by_law: RunData) -> RunData:
    """The run that the trim law gave, with points on the curve between two diameters instead."""
    curve, old = trim.curve(archive), by_law.points
    flows = np.linspace(*flow_range(curve), _POINTS)
    power, blank = where_known(curve, "power", flows), np.full_like(flows, np.nan)
    arrays = [f.name for f in fields(Points) if isinstance(getattr(old, f.name), np.ndarray)]
    values = dict.fromkeys(arrays, blank) | {
        "flow": flows,
        "head": curve.head(flows),
        "power": power,
        "efficiency": where_known(curve, "efficiency", flows),
        "electrical_power": power if curve.power_basis == "electrical" else blank,
        "npsh_required": floats([_npsh(archive, trim, flow) for flow in flows.tolist()]),
        "speed": np.full_like(flows, curve.speed or np.nan),
        "density": np.full_like(flows, curve.density),
    }
    readings = Readings({}, (f"between {' and '.join(trim.run_ids)}",) * len(flows))
    points = replace(old, power_was_measured=bool(curve.power_fit), **values)  # type: ignore[arg-type]
    outcome = by_law.outcome and replace(by_law.outcome, points=points, warnings=())
    # Its points are no longer its parent's, one for one.
    return replace(
        by_law, parent=None, points=points, as_read=readings, readings=readings, outcome=outcome
    )


def _npsh(archive: Archive, trim: Trim, flow: float) -> float:
    """NPSH required (m), where both diameters give it."""
    from pumplib.studies.installed import trimmed_npsh

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PumplibWarning)
            required, _ = trimmed_npsh(archive, trim, flow, None)
    except (InputError, OutOfRangeError):
        return np.nan
    return required.npsh if set(required.run_ids) == set(trim.run_ids) else np.nan
