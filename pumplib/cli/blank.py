"""``pumplib blank``."""

from pathlib import Path

from pumplib.sheets.options import SheetKind


def command(kind: SheetKind, file: Path | None = None, /) -> None:
    """Write a blank sheet to fill in, which `add` and `reduce` read as it is.

    Example: `pumplib blank performance essai.xlsx`

    Parameters
    ----------
    kind
        The kind of test.
    file
        A new .xlsx or .csv file; by default, KIND.xlsx, which suits Excel in any language.
    """
    from pumplib.api._upkeep import blank

    blank(kind, file)
