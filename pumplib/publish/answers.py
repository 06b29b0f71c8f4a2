"""What the archive told a chapter, so that new data reruns only the chapters it bears on."""

import hashlib
import threading
from collections.abc import Sequence
from pathlib import Path

from pumplib.archive.ledger import CONTEXT_FOLDERS, Scan
from pumplib.archive.query import Archive
from pumplib.errors import QueryError
from pumplib.publish.cache import digest, stamp
from pumplib.publish.worker import Query


class Answers:
    """Digests of queries on the archive as it stood when the build began."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._known: dict[str, str] = {}
        self._lock = threading.Lock()
        self._path: Path = archive.lab.archive_path
        self._stamp = stamp(self._path)
        scan = Scan.of(archive.lab)
        self.fingerprint: str = archive.value("SELECT fingerprint FROM archive_info")
        self._began_current = scan.fingerprint == self.fingerprint
        # Chapters see those folders through queries, or through files that the worker watches.
        self._rest = {k: v for k, v in scan.shared.items() if not k.startswith(CONTEXT_FOLDERS)}

    def key(self, queries: Sequence[Query] | None) -> str:
        """Changes with the answer to any of the queries or, for None, with any of the data."""
        if queries is None:
            return self.fingerprint
        return digest(self._rest, [self._answer(query) for query in queries])

    def still_hold(self) -> bool:
        """Whether a chapter that has just run can only have seen this archive."""
        return self._began_current and stamp(self._path) == self._stamp

    def _answer(self, query: Query) -> str:
        with self._lock:
            if (name := digest(query)) not in self._known:
                try:
                    answer = repr(self._archive.rows(*query))
                except QueryError as error:
                    answer = str(error)
                self._known[name] = hashlib.sha256(answer.encode()).hexdigest()
            return self._known[name]
