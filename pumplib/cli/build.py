"""``pumplib build``."""

from pumplib.cli._options import LabOption


def command(*, lab: LabOption = None) -> None:
    """Bring the archive up to date with labdata.

    Example: `pumplib build --lab mylab`
    """
    from pumplib.api._upkeep import build

    build(lab)
