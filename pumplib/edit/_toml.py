"""Add to one of a lab's TOML files, keeping its comments, its layout and its line ends."""

from collections.abc import Mapping
from itertools import dropwhile, takewhile
from typing import Any

import tomlkit
from tomlkit.items import Array, Table, Whitespace

from pumplib.lab.folder import LabFolder


def with_entries(lab: LabFolder, file: str, key: str, entries: Mapping[str, Any]) -> bytes:
    """The file of labdata, with ``entries`` set in its table ``key``."""
    document, line_end = _read(lab, file)
    table = document.setdefault(key, tomlkit.table())
    # Comments after a blank line at the table's end belong to the next table, and stay last.
    body = table.value.body if isinstance(table, Table) else []
    trailing = list(takewhile(lambda entry: entry[0] is None, reversed(body)))[::-1]
    kept_last = list(dropwhile(lambda entry: not isinstance(entry[1], Whitespace), trailing))
    del body[len(body) - len(kept_last) :]
    for name, value in entries.items():
        table[name] = value
    body += kept_last
    return document.as_string().replace("\n", line_end).encode()


def with_table(lab: LabFolder, file: str, key: str, entries: Mapping[str, Any]) -> bytes:
    """The file of labdata, with ``entries`` as one more table of its array ``key``."""
    document, line_end = _read(lab, file)
    if isinstance(rows := document.get(key), Array):  # A person wrote it as key = [{...}].
        row = tomlkit.inline_table()
        row.update(entries)
        rows.append(row)
        text = document.as_string()
    else:
        # At the end of the file, so that no comment is parted from the table below it.
        text = f"{document.as_string()}\n{tomlkit.dumps({key: [dict(entries)]})}"
    return text.replace("\n", line_end).encode()


def _read(lab: LabFolder, file: str) -> tuple[tomlkit.TOMLDocument, str]:
    text = (lab.data / file).read_bytes().decode("utf-8-sig")
    line_end = "\r\n" if "\r\n" in text else "\n"
    return tomlkit.parse(text.replace("\r\n", "\n").rstrip("\n") + "\n"), line_end
