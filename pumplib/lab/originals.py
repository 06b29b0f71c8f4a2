"""Where a lab keeps the files that its runs came from."""

from pathlib import Path

from pumplib.lab.folder import LabFolder
from pumplib.lab.records.run import Original

# A file that gives more runs than this is kept once, outside their folders.
MOST_COPIES = 10
SHARED_FOLDER = "originals"


def own_name(run_id: str, original: Original) -> str:
    """The path in labdata of a run's own copy."""
    return f"runs/{run_id}/original/{original.file}"


def shared_name(original: Original) -> str:
    """The path in labdata of a file that is kept once for many runs."""
    return f"{SHARED_FOLDER}/{original.sha256[:16]}/{original.file}"


def original_path(lab: LabFolder, run_id: str, original: Original) -> Path:
    """The file that a run came from. If it is missing, the path does not exist."""
    own, shared = lab.data / own_name(run_id, original), lab.data / shared_name(original)
    return shared if not own.parent.exists() and shared.parent.exists() else own
