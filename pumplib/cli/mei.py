"""``pumplib mei``."""

from pumplib.cli._options import FormatOption, LabOption, stored_run
from pumplib.cli._output import print_result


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
    from pumplib.api._accept import mei

    return print_result(mei(stored_run(lab, run), type=type, index=index), format)
