"""A DataFrame as a sheet."""

from dataclasses import dataclass
from numbers import Number
from typing import TYPE_CHECKING, Self

from pumplib.errors import InputError
from pumplib.sheets._numbers import decimal_marks_in, interpretations
from pumplib.sheets.options import DecimalMark

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class FrameSheet:
    """CSV text held in memory. It stands wherever a sheet's path does."""

    name: str
    content: bytes

    @classmethod
    def of(cls, frame: "pd.DataFrame", name: str, decimal: DecimalMark | None = None) -> Self:
        """The frame as it would be saved, with its index if that holds more than row numbers."""
        if frame.index.dtype.name.startswith("period"):
            frame = frame.to_timestamp()
        # Labels 0, 1, 2 mean that the headers are among the cells, or in the index.
        has_header = frame.columns.dtype.kind != "i"
        if any(frame.index.names) or frame.index.dtype.kind in ("fmM" if has_header else "fmMO"):
            is_time = frame.index.dtype.kind in "mM" and frame.index.name is None
            frame = frame.rename_axis("time") if is_time else frame
            frame = frame.reset_index(allow_duplicates=True)
        headers = [_header(label) for label in frame.columns]
        frame = frame.set_axis(range(len(headers)), axis="columns")
        for position, dtype in enumerate(frame.dtypes):
            if dtype.kind == "m":
                frame[position] = frame[position].dt.total_seconds()
                headers[position] = f"{headers[position].partition(' [')[0]} [s]"
        has_commas = (decimal or _mark_of_text(frame)) == "comma"
        if has_commas:
            # The frame's true numbers must be written as its text is, or 1.125 would mean 1125.
            frame = frame.map(_with_comma, na_action="ignore")
        text = frame.to_csv(
            sep=";" if has_commas else ",",
            header=has_header and headers,
            index=False,
            lineterminator="\n",
        )
        return cls(f"{name}.csv", text.encode())

    def __fspath__(self) -> str:
        return self.name


def _mark_of_text(frame: "pd.DataFrame") -> DecimalMark | None:
    """The decimal mark of the numbers that the frame holds as text."""
    cells = frame.select_dtypes(exclude="number").to_numpy().ravel()
    texts = {cell.strip() for cell in cells if isinstance(cell, str)}
    if marks := decimal_marks_in(texts):
        return marks.pop() if len(marks) == 1 else None
    for text in sorted(texts):
        if "," in text and len(found := interpretations(text)) > 1:
            raise InputError(
                f"The text {text!r} is ambiguous: {found['comma']} with --decimal comma, "
                f"or {found['point']} with --decimal point"
            )
    return None


def _with_comma(cell: object) -> object:
    return str(cell).replace(".", ",") if isinstance(cell, Number) else cell


def _header(label: object) -> str:
    """One line of text, for a label such as ("Flow", "m3/h") too."""
    parts = map(str, label if isinstance(label, tuple) else [label])
    # pandas calls an empty header cell "Unnamed: 3".
    *names, last = [part for part in parts if part and not part.startswith("Unnamed: ")] or [""]
    return f"{' '.join(names)} [{last.strip('()[]')}]" if names else last
