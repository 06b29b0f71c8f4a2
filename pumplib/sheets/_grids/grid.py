"""A worksheet or a text file, as rows of cells."""

from dataclasses import dataclass

from pumplib.sheets.options import SheetKind


@dataclass(frozen=True)
class Grid:
    """Rows of cells as text. Row 1 of the file is ``rows[0]``.

    Attributes
    ----------
    name
        The worksheet's name; None for a text file.
    body
        The whole of a long text file, of which ``rows`` is then only a sample.
    hidden_rows, hidden_columns
        The indices of those that the workbook hides.
    kind, split_by
        What the file's format says: the kind of test, and the header that names each curve.
    warnings
        What the file holds that is not in ``rows``.
    """

    rows: list[list[str]]
    name: str | None = None
    delimiter: str = ""
    body: bytes | None = None
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    kind: SheetKind | None = None
    split_by: str | None = None
    warnings: tuple[str, ...] = ()
