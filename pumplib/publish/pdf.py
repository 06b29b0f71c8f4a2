"""Typeset the book. Both engines use the same template and fonts."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path

import font_source_sans_pro

from pumplib.errors import RenderError
from pumplib.publish.book import Book
from pumplib.publish.chapter import Chapter
from pumplib.publish.pages import THEME

FONT_FOLDER = Path(font_source_sans_pro.font_directory)


def preamble(book: Book) -> str:
    """The Typst source that goes before the first chapter."""
    authors = "".join(f"{_string(author)}, " for author in book.authors)
    return (
        (THEME / "book.typ").read_text(encoding="utf-8")
        + f"\n#show: book.with(title: {_string(book.title)}, "
        + f"subtitle: {_string(book.subtitle)}, authors: ({authors}))\n"
    )


def write_pdf(
    book: Book, chapters: Sequence[Chapter], out: Path, report: Callable[[str], None]
) -> None:
    """Compile the chapters into ``out``, which must already hold their images."""
    import typst

    texts = [preamble(book), *_bodies(chapters)]
    main = out / "book.typ"
    main.write_text("\n".join(texts), encoding="utf-8")
    starts = list(accumulate(text.count("\n") + 1 for text in texts))

    def describe(problem: typst.TypstError | typst.TypstWarning) -> str:
        lines = [int(line) for line in re.findall(r"book\.typ:(\d+)", problem.diagnostic)]
        index = bisect_right(starts, max(lines, default=1) - 1)
        where = chapters[index - 1].path if index else book.pdf_name
        return f"{where}: Typst: {problem.message}"

    try:
        compiler = typst.Compiler(
            main, root=out, font_paths=[FONT_FOLDER], ignore_system_fonts=True
        )
        _, warnings = compiler.compile_with_warnings(output=out / book.pdf_name)
    except typst.TypstError as error:
        raise RenderError(describe(error)) from None
    finally:
        main.unlink()
    for message in dict.fromkeys(map(describe, warnings)):
        report(f"Warning: {message}")


def _bodies(chapters: Sequence[Chapter]) -> Iterator[str]:
    part = ""
    for chapter in chapters:
        entry, opening = chapter.entry, ""
        if entry.part and entry.part != part:
            title = _string(entry.part)
            opening = f"#part({title})"
            if entry.is_appendix:
                opening = (
                    f"#show: appendices.with({title})\n#heading(numbering: none)[{entry.part}]"
                )
        part = entry.part
        yield f"{opening}\n{chapter.typst}\n"


def _string(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", " ".join(text.split())) + '"'
