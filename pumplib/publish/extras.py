"""What both engines add to the chapters' pages: web assets, and a page for every record."""

from pathlib import Path

from pumplib.archive.query import open_archive
from pumplib.lab.folder import LabFolder


def write_extras(lab: LabFolder, out: Path, *, records: bool = True) -> list[dict[str, str]]:
    """Complete the site in ``out``, and return the new pages' search entries."""
    # Imported late: they load Altair, which a build with nothing to do never needs.
    from pumplib.publish.assets import write_assets

    write_assets(lab, out)
    if not records:
        return []
    from pumplib.publish.records import write_records

    with open_archive(lab) as archive:
        return write_records(archive, out)
