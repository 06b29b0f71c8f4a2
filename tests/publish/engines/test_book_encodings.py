"""A book's files may be saved in any usual encoding."""

import pytest


@pytest.mark.parametrize("encoding", ["utf-16", "mac_roman"])
def test_a_book_is_read_in_its_editors_encoding(tiny, encoding):
    tiny.chapters(one="Le débit est réglé [@a].\n\n::: {#refs}\n:::")
    tiny.write("r.bib", "@book{a, author = {Lefèvre, René}, title = {Les débits}, year = 1990}\n")
    config = (tiny.root / "_quarto.yml").read_text(encoding="utf-8")
    tiny.write("_quarto.yml", config.replace("Tiny", "Pompes usées") + "bibliography: r.bib\n")
    for path in (tiny.root / name for name in ("_quarto.yml", "r.bib", "one.qmd")):
        path.write_bytes(path.read_text(encoding="utf-8").encode(encoding))
    tiny.build()
    assert all(words in tiny.page("one.html") for words in ("réglé", "Lefèvre", "Pompes usées"))
