"""``pumplib check``."""

from dataclasses import asdict
from typing import Annotated

from cyclopts import Parameter

from pumplib.cli._options import FormatOption, LabOption
from pumplib.cli._output import print_records
from pumplib.cli._sheets import say
from pumplib.lab.folder import LabFolder


def command(
    *,
    seal: Annotated[bool, Parameter(negative=())] = False,
    format: FormatOption = "table",
    lab: LabOption = None,
) -> int:
    """Verify every record and hash of the lab. Prints each fault, and exits 1 if there is one.

    Example: `pumplib check`

    Parameters
    ----------
    seal
        First record the hashes of runs that have none, such as those typed into labdata/.
    """
    from pumplib.edit.check import check_lab, seal_runs

    found = LabFolder.find(lab)
    if seal:
        say(f"Sealed {_count(len(seal_runs(found)), 'run')}.")
    result = check_lab(found)
    if result.faults or format != "table":
        print_records([asdict(fault) for fault in result.faults], format, ["file", "problem"])
    if result.unsealed:
        say(
            f"No hashes guard the readings of {_count(len(result.unsealed), 'run')}, such as "
            f"{result.unsealed[0]}. Record them with --seal."
        )
    verdict = _count(len(result.faults), "fault") if result.faults else "no faults"
    say(f"{_count(result.runs, 'run')}, {_count(result.originals, 'original')}: {verdict}.")
    return 1 if result.faults else 0


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
