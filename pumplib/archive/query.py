"""Read-only access to a lab's archive."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, Self, TypeAlias

import duckdb

from pumplib.archive.ddl import quoted
from pumplib.archive.ledger import Scan, is_current
from pumplib.errors import InputError, QueryError
from pumplib.lab.folder import LabFolder

if TYPE_CHECKING:
    import pandas as pd

    from pumplib.physics.curves import PumpCurve

Parameters: TypeAlias = Sequence[object] | Mapping[str, object]


class Archive:
    """The archive as it stood when it was opened. Get one from :func:`open_archive`."""

    def __init__(self, lab: LabFolder) -> None:
        self.lab = lab
        # Attached, not connected: DuckDB would reuse a connection to the file we replaced.
        self._connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        self._connection.execute(
            f"ATTACH {quoted(str(lab.archive_path))} AS archive (TYPE duckdb, READ_ONLY);"
            "USE archive; SET enable_external_access = false; SET lock_configuration = true"
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the file."""
        self._connection.close()

    def sql(self, query: str, parameters: Parameters = ()) -> "pd.DataFrame":
        """Run one query. Give values as ``?`` or ``$name`` parameters, never in the text.

        The frame's ``attrs`` keep ``sql`` and ``parameters``, for figures to show.

        Parameters
        ----------
        query
            A query in DuckDB's SQL.
        parameters
            The values of its ``?`` marks as a list, or of its ``$name`` marks as a dict.
        """
        with self._run(query, parameters) as result:
            frame = result.df()
        frame.attrs.update(sql=query, parameters=parameters)
        return frame

    def rows(self, query: str, parameters: Parameters = ()) -> tuple[list[str], list[Any]]:
        """A query's column names and its rows as tuples, without pandas.

        Parameters
        ----------
        query, parameters
            As for :meth:`sql`.
        """
        with self._run(query, parameters) as result:
            return [column[0] for column in result.description], result.fetchall()

    def value(self, query: str, parameters: Parameters = ()) -> Any:
        """The result of a query that gives one row of one column.

        Parameters
        ----------
        query, parameters
            As for :meth:`sql`.
        """
        names, rows = self.rows(query, parameters)
        if len(rows) != 1 or len(names) != 1:
            raise QueryError(f"Expected one value, got {len(rows)} × {len(names)}: {query}")
        return rows[0][0]

    def runs(self) -> "pd.DataFrame":
        """Every run in force."""
        return self.sql("SELECT * FROM runs ORDER BY run_id")

    def run(self, run_id: str) -> dict[str, Any]:
        """One row of ``runs``.

        Parameters
        ----------
        run_id
            The run's id.
        """
        names, rows = self.rows("SELECT * FROM runs WHERE run_id = ?", [run_id])
        if not rows:
            _, near = self.rows(
                "SELECT run_id FROM runs ORDER BY levenshtein(run_id, ?), 1 LIMIT 3", [run_id]
            )
            hint = f" Nearest: {', '.join(row[0] for row in near)}." if near else ""
            raise InputError(f"The archive has no run {run_id!r}.{hint}")
        return dict(zip(names, rows[0], strict=True))

    def points(self, run_id: str) -> "pd.DataFrame":
        """One run's computed points, in sheet order.

        Parameters
        ----------
        run_id
            The run's id.
        """
        self.run(run_id)
        return self.sql("SELECT * FROM points WHERE run_id = ? ORDER BY point", [run_id])

    def curve(self, run_id: str) -> "PumpCurve":
        """One run's fitted characteristic, in SI units.

        Parameters
        ----------
        run_id
            The run's id.
        """
        from pumplib.archive.characteristic import CHOICES, FITS, archived_curve

        return archived_curve(
            self.run(run_id), *(self.rows(q, [run_id])[1] for q in (FITS, CHOICES))
        )

    @contextmanager
    def _run(self, query: str, parameters: Parameters) -> Iterator[duckdb.DuckDBPyConnection]:
        # The site build listens, to learn what a chapter depends on.
        sys.audit("pumplib.query", query, parameters)
        try:
            statements = self._connection.extract_statements(query)
            if len(statements) != 1:
                raise QueryError(f"Give one SQL statement, not {len(statements)}.")
            if statements[0].type.name not in ("SELECT", "EXPLAIN"):
                raise QueryError(
                    "The archive is read-only: it is derived from labdata/. Change the files there."
                )
            yield self._connection.execute(query, parameters or None)
        except duckdb.IOException as error:
            raise QueryError(
                f"{error}\nIf the archive is damaged, delete {self.lab.archive_path}: "
                "the next command builds it again."
            ) from None
        except duckdb.Error as error:
            raise QueryError(str(error)) from None


def open_archive(lab: LabFolder | str | os.PathLike[str] | None = None) -> Archive:
    """Open a lab's archive, first rebuilding it if it is missing, damaged or stale.

    Parameters
    ----------
    lab
        The lab's folder; by default, the one around the current folder.
    """
    lab = lab if isinstance(lab, LabFolder) else LabFolder.find(lab)
    # A writer may move files under this first look, which takes no lock.
    with suppress(OSError, duckdb.Error):
        if is_current(lab, Scan.of(lab)):
            return Archive(lab)
    from pumplib.archive.build import build_archive

    with lab.writing():
        build_archive(lab)
        with suppress(duckdb.Error):
            return Archive(lab)
        # It is damaged, or a client holds it for writing.
        lab.archive_path.unlink(missing_ok=True)
        build_archive(lab)
        return Archive(lab)
