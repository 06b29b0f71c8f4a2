"""Which rows of the archive a change to labdata makes stale."""

from dataclasses import dataclass

from pumplib.archive._collect import read_records
from pumplib.archive.ledger import CONTEXT_FOLDERS, Ledger, Scan
from pumplib.lab.labdata import LabData


@dataclass(frozen=True)
class Changes:
    """The runs and whole campaigns to make again, and whether the lab has new records."""

    runs: list[str]
    campaigns: list[str]
    new_records: bool


def changes_since(ledger: Ledger, scan: Scan, data: LabData) -> Changes | None:
    """What to make again, or None if only a whole build is safe."""
    before, links = ledger.scan, ledger.links
    added = scan.shared.keys() - before.shared.keys()
    if not (
        before.shared.items() <= scan.shared.items()
        and all(name.startswith(CONTEXT_FOLDERS) for name in added)
        and before.runs.keys() <= scan.runs.keys()
    ):
        return None
    changed = {name for name, stamp in scan.runs.items() if before.runs.get(name) != stamp}
    # Records elsewhere may name a withdrawn run, and be wrong once it is back.
    if any(links[name].withdrawn for name in changed & links.keys()):
        return None
    stale = set(changed)
    while children := {name for name, link in links.items() if link.parent in stale} - stale:
        stale |= children
    touched = {links[name].campaign for name in stale & links.keys()}
    touched |= {record.campaign for record in read_records(data, changed).values() if record}
    campaigns = {
        name for name in data.campaigns if name in touched or f"campaigns/{name}.toml" in added
    }
    stale |= {name for name, link in links.items() if link.campaign in campaigns}
    return Changes(sorted(stale), sorted(campaigns), bool(added))
