"""What Quarto runs around a render: ``python -m pumplib.publish.hooks before|after``.

A lab holds no theme of its own. ``before`` lays out the installed one in ``_pumplib/``, and
Quarto reads its configuration again afterwards, so a fresh clone needs no other step.
"""

import json
import os
import re
import sys
import unicodedata
from pathlib import Path
from typing import Any

import yaml

from pumplib.archive.query import open_archive
from pumplib.errors import PumplibError
from pumplib.lab.folder import LabFolder
from pumplib.publish._duckdb_wasm import fetch_engine
from pumplib.publish.book import Book, read_book
from pumplib.publish.extras import write_extras
from pumplib.publish.pages import THEME, TOOLS, copy_theme
from pumplib.publish.pandoc import FILTERS
from pumplib.publish.pdf import FONT_FOLDER, preamble


def before(lab: LabFolder) -> None:
    """Bring the archive up to date, and write ``_pumplib/``."""
    open_archive(lab).close()
    book = read_book(lab.root)
    copies = [
        *FONT_FOLDER.glob("*.ttf"),
        *(FILTERS / name for name in ("print.lua", "callouts.lua", "labels.lua")),
        *THEME.glob("quarto-*.scss"),
    ]
    files = {path.name: path.read_bytes() for path in copies}
    files["book.typ"] = (preamble(book).replace("$", "$$") + "\n$body$\n").encode()
    files["quarto.yml"] = yaml.safe_dump(_settings(book)).encode()

    folder = lab.root / "_pumplib"
    folder.mkdir(exist_ok=True)
    for name, content in files.items():
        # `quarto preview` watches these files, and would render again for ever.
        if not (folder / name).is_file() or (folder / name).read_bytes() != content:
            (folder / name).write_bytes(content)


def after(lab: LabFolder) -> None:
    """Add the assets and the record pages to the site, and to its search index."""
    out = lab.root / os.environ.get("QUARTO_PROJECT_OUTPUT_DIR", "_book")
    copy_theme(out, "quarto.css")
    # render_with_quarto passes on only the lines that start like Quarto's own warnings.
    fetch_engine(lambda line: print(line.replace("Warning:", "WARNING:"), file=sys.stderr))
    records = write_extras(lab, out)
    index = out / "search.json"
    if index.is_file():
        entries = [e for e in json.loads(index.read_bytes()) if not e.get("record")]
        entries += ({"objectID": r["href"], "section": "", "record": True, **r} for r in records)
        index.write_text(json.dumps([_with_plain_words(e) for e in entries]), encoding="utf-8")


def _settings(book: Book) -> dict[str, Any]:
    settings: dict[str, Any] = yaml.safe_load((THEME / "quarto.yml").read_text(encoding="utf-8"))
    settings["book"]["output-file"] = Path(book.pdf_name).stem
    links = (TOOLS | {"PDF": book.pdf_name}).items()
    settings["book"]["navbar"]["right"] = [{"text": text, "href": href} for text, href in links]
    settings["pumplib-site-url"] = book.site_url
    return settings


def _with_plain_words(entry: dict[str, Any]) -> dict[str, Any]:
    """Quarto's search tells "débit" from "debit", so list the second beside the first."""
    text = f"{entry['title']} {entry['section']} {entry['text']}"
    words = dict.fromkeys(re.findall(r"\w+", text))
    plain = (re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", w)) for w in words)
    return entry | {"text": " ".join([entry["text"], *(w for w in plain if w not in words)])}


if __name__ == "__main__":
    try:
        {"before": before, "after": after}[sys.argv[1]](LabFolder.find())
    except PumplibError as error:
        sys.exit(f"Error: {error}")
