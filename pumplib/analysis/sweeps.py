"""The NPSH that each cavitation sweep shows."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from pumplib.errors import PumplibError
from pumplib.lab.columns import Row
from pumplib.lab.run import RunData
from pumplib.physics._types import Floats
from pumplib.physics.constants import M3H
from pumplib.physics.npsh_sweep import analyse_sweep
from pumplib.physics.suction import thoma_number

# Our own choices. Looser limits accept rougher tests, and let a change of flow pass for cavitation.
SAME_FLOW = 0.05  # Flows this close count as one.
_RESTART_JUMP = 0.25  # A new sweep takes the NPSH back by more than this share of its range.


def sweep_rows(run: RunData) -> Iterator[Row]:
    """A row of ``npsh_required`` for each sweep; a sheet may hold several, one after another.

    Parameters
    ----------
    run
        Only a run of kind ``npsh`` has rows. Each column's name in them gives its unit.
    """
    if run.record.kind != "npsh":
        return
    points, read = run.at_nominal, run.points.speed
    ratio = np.divide(points.speed, read, out=np.ones_like(read), where=read > 0)
    npsh = points.npsh * ratio**2
    stages = run.condition("stages") or 1
    for start, end in pairwise([0, *_sweep_starts(points.flow, npsh), len(npsh)]):
        part = slice(start, end)
        row = _sweep_row(points.flow[part], npsh[part], points.head[part], start + 1, stages)
        yield row | {"run_id": run.run_id, "last_point": end}


def _sweep_starts(flow: Floats, npsh: Floats) -> list[int]:
    """Where NPSH jumps back against the way that it was going, and the flow is a new one."""
    known = np.flatnonzero(np.isfinite(npsh))
    if known.size < 4:  # Too few for two sweeps.
        return []
    steps = np.diff(npsh[known])
    back = -steps * np.sign(np.median(steps))
    starts = [0]
    for index in known[1:][back > _RESTART_JUMP * np.ptp(npsh[known])].tolist():
        held = np.median(flow[starts[-1] : index])
        if abs(np.median(flow[index : index + 3]) - held) > SAME_FLOW * held:
            starts.append(index)
    return starts[1:]


def _sweep_row(flow: Floats, npsh: Floats, head: Floats, first: int, stages: float) -> Row:
    row: Row = {"first_point": first, "flow_m3h": np.median(flow) / M3H, "has_plateau": False}
    try:
        sweep = analyse_sweep(npsh, head)
        row |= {"has_plateau": sweep.has_plateau, "reference_head_m": sweep.reference_head}
        row["ignored_point"] = None if sweep.ignored is None else first + sweep.ignored
        npsh3 = sweep.npsh_at()
    except PumplibError as error:
        return row | {"remark": str(error)}
    # Flow often collapses with the head, so it need be held only as far as the drop.
    used = flow[npsh >= max((n for n in sweep.npsh if n <= npsh3), default=npsh3)]
    held = float(np.median(used))
    row["flow_m3h"] = held / M3H
    if (np.abs(used - held) > SAME_FLOW * abs(held)).sum() > 1:
        return row | {"remark": "The flow was not held within 5 %, so it moves the head too."}
    sigma = float(thoma_number(npsh3, sweep.reference_head / stages))
    return row | {"npsh3_m": npsh3, "thoma_number": sigma}
