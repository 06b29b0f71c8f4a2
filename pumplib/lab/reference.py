"""The descriptions of reference tables: ``labdata/reference/NAME.toml``."""

import re
from typing import Literal

from pydantic import Field

from pumplib.errors import InputError
from pumplib.lab.labdata import LabData
from pumplib.lab.records.base import Id, Record
from pumplib.lab.records.run import Reason

_NAME = re.compile(r"[a-z][a-z0-9_]{0,62}")


class _Column(Record):
    type: Literal["text", "number", "integer", "boolean"]
    comment: Reason


class ReferenceRecord(Record):
    """``reference/NAME.toml``."""

    source: Id
    source_table: str | None = None
    comment: Reason
    columns: dict[str, _Column] = Field(min_length=1)


def reference_records(data: LabData) -> dict[str, ReferenceRecord]:
    """The description of each of the lab's reference tables, by name."""
    folder = data.lab.data / "reference"
    # Excel leaves a ~$ file beside one that it has open.
    names = {path.stem for kind in ("csv", "toml") for path in folder.glob(f"[!.~]*.{kind}")}
    records = {}
    for name in sorted(names):
        file = f"labdata/reference/{name}.toml"
        record = ReferenceRecord.read(data.lab, folder / f"{name}.toml")
        for word in (name, *record.columns):
            if not _NAME.fullmatch(word):
                raise InputError(
                    f"{file}: {word!r} cannot name a table or a column. Use up to 63 lower-case "
                    "letters, digits and '_', starting with a letter."
                )
        if "file_row" in record.columns:
            raise InputError(f"{file}: the archive adds the column 'file_row'. Rename yours.")
        if record.source not in data.sources:
            raise InputError(
                f"{file}: There is no source {record.source!r}: "
                f"labdata/sources/{record.source}.toml is missing."
            )
        records[name] = record
    return records
