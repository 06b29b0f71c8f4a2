"""``pumplib mei``."""

from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli._sheets import say
from pumplib.cli.accept import _outcome, _warn


def command(
    run: str,
    /,
    *,
    type: str,
    index: float = 0.4,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> int:
    """Check a water pump against the EU's minimum efficiency index. Exits 1 unless it is met.

    Example: `pumplib mei megaline-261 --type ESOB`

    Parameters
    ----------
    run
        A test of the pump with its full impeller.
    type
        ESOB, ESCC, ESCCi, MS-V or MSS.
    index
        The index to meet: 0.4 or 0.1.
    """
    from pumplib.analysis.acceptance import check_mei
    from pumplib.lab.folder import LabFolder
    from pumplib.physics.constants import RPM

    result = check_mei(LabFolder.find(lab), run, type, index=index)
    print_records(result.rows(), format)
    _warn(result.warnings)
    say(
        f"{run}, MEI {index:g} ({result.speed / RPM:.0f} rpm, specific speed "
        f"{result.specific_speed:.1f}): {_outcome(result)}"
    )
    return int(result.verdict != "pass")
