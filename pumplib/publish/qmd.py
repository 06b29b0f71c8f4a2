"""Split a chapter into prose and cells, and find the syntax that only Quarto supports."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

INLINE = re.compile(r"(?<!`)`\{python\}[ \t]+([^`]+)`(?!`)")

_FENCE = re.compile(r"(?P<indent>[ \t>]*)(?P<fence>`{3,}|~{3,})[ \t]*(?P<info>[^`]*?)\s*")
_FRONT_MATTER = re.compile(r"---[ \t]*\n(.*?\n)---[ \t]*\n", re.DOTALL)
_CODE_SPAN = re.compile(r"(`+)(?!\{\w+\}\s).+?\1")
_UNNUMBERED = re.compile(r"\{(?:[^}]*\s)?(?:-|\.unnumbered)(?:\s[^}]*)?\}\s*$")
_CELL_OPTIONS: dict[str, tuple[object, ...] | None] = {
    "label": None,
    "fig-cap": None,
    "tbl-cap": None,
    "echo": (True, False),
    "include": (True, False),
    "output": (True, False, "asis"),
}
_LAYOUTS = r"(?:panel|columns?|aside|grid)\b[\w-]*"
_QUARTO_ONLY = {
    "a shortcode": r"\{\{<.*?>\}\}",
    "inline code in another language": r"`\{(?:r|julia|ojs)\}\s[^`]*`",
    "a page layout": rf"(?<=[{{\s])\.{_LAYOUTS}(?=[^{{}}]*\}})|(?<=::: ){_LAYOUTS}",
    "a figure or table layout": r"(?<=[{\s])(?:layout[\w-]*|tbl-colwidths)=(?=[^{}]*\})",
    "a condition other than format": r"\b(?:when|unless)-(?:profile|meta)=",
    "a format other than html or typst": r"""\b(?:when|unless)-format=(?!["']?(html|typst)\b)""",
    "this kind of label": r"(?<=[{\s])#(?:lst|thm|lem|cor|prp|def|exm|exr|nte|tip|wrn)-[\w-]+",
}


@dataclass(frozen=True)
class Prose:
    """Markdown, from line ``line`` on. A fenced listing is ``verbatim``."""

    line: int
    text: str
    verbatim: bool = False


@dataclass(frozen=True)
class Cell:
    """A ``{python}`` cell whose code starts at line ``line``."""

    line: int
    code: str
    options: dict[str, Any]


@dataclass(frozen=True)
class ChapterSource:
    """A chapter as its author wrote it."""

    path: str
    text: str
    pieces: tuple[Prose | Cell, ...]
    is_numbered: bool
    problems: tuple[str, ...]

    def locate(self, needle: str) -> str:
        """``path:line`` of the first ``needle``, or the path alone if a cell produced it."""
        found = re.search(re.escape(needle) + r"(?![\w-])", self.text, re.IGNORECASE)
        if not found:
            return self.path
        line = self.text.count("\n", 0, found.start()) + 1
        return f"{self.path}:{line}"


def parse_chapter(path: str, text: str) -> ChapterSource:
    """Read a chapter's source, noting every problem rather than stopping at the first."""
    problems: list[tuple[int, str]] = []
    pieces = tuple(_split(_title_as_heading(text, problems), problems))
    prose = [
        (piece.line + offset, line)
        for piece in pieces
        if isinstance(piece, Prose) and not piece.verbatim
        for offset, line in enumerate(piece.text.split("\n"))
    ]
    problems += _prose_problems(prose)
    titles = [(number, line) for number, line in prose if line.startswith("# ")]
    if len(titles) != 1:
        problems.append((titles[1][0] if titles else 1, "a chapter needs exactly one `# Title`."))
    return ChapterSource(
        path=path,
        text=text,
        pieces=pieces,
        is_numbered=bool(titles) and not _UNNUMBERED.search(titles[0][1]),
        problems=tuple(f"{path}:{line}: {problem}" for line, problem in sorted(problems)),
    )


def _title_as_heading(text: str, problems: list[tuple[int, str]]) -> str:
    if not (matter := _FRONT_MATTER.match(text)):
        return text
    settings = _mapping(matter[1], 2, problems)
    if others := [str(key) for key in settings if key != "title"]:
        problems.append((2, f"front matter other than `title` needs Quarto: {', '.join(others)}."))
    heading = f"# {settings['title']}" if "title" in settings else ""
    # Blank lines stand in for the rest, so that line numbers hold.
    return heading + "\n" * matter[0].count("\n") + text[matter.end() :]


def _split(text: str, problems: list[tuple[int, str]]) -> Iterator[Prose | Cell]:
    lines = text.split("\n")
    start = at = 0
    while at < len(lines):
        if not (opening := _FENCE.fullmatch(lines[at])):
            at += 1
            continue
        closing = re.compile(rf"[ \t>]*{opening['fence']}+\s*")
        end = next((i for i in range(at + 1, len(lines)) if closing.fullmatch(lines[i])), None)
        if end is None:
            problems.append((at + 1, "this code fence is never closed."))
            end = len(lines)
        if at > start:
            yield Prose(start + 1, "\n".join(lines[start:at]))
        if opening["info"] == "{python}" and not opening["indent"]:
            yield _cell(lines[at + 1 : end], at + 2, problems)
        else:
            if re.match(r"\{\{?[A-Za-z]+[\s,}]", opening["info"]):
                problems.append((at + 1, "only unindented, plain `{python}` cells are supported."))
            yield Prose(at + 1, "\n".join(lines[at : end + 1]), verbatim=True)
        start = at = end + 1
    yield Prose(start + 1, "\n".join(lines[start:]))


def _cell(lines: list[str], first: int, problems: list[tuple[int, str]]) -> Cell:
    count = next((i for i, line in enumerate(lines) if not line.startswith("#|")), len(lines))
    header = [line[2:].removeprefix(" ") for line in lines[:count]]
    options = _mapping("\n".join(header), first, problems)
    for key, value in options.items():
        if problem := _option_problem(key, value, options):
            offset = next((i for i, line in enumerate(header) if line.startswith(str(key))), 0)
            problems.append((first + offset, problem))
    for offset, line in enumerate(lines):
        if re.match(r"\s*from IPython\.display import .*\bdisplay\b", line):
            problems.append((first + offset, "`display` is built in; do not import it."))
    return Cell(first + count, "\n".join(lines[count:]), options)


def _option_problem(key: str, value: object, options: dict[str, Any]) -> str | None:
    if key not in _CELL_OPTIONS:
        return f"the cell option `{key}` needs Quarto. Supported: {', '.join(_CELL_OPTIONS)}."
    if allowed := _CELL_OPTIONS[key]:
        choices = " or ".join(str(choice).lower() for choice in allowed)
        return None if value in allowed else f"`{key}` must be {choices}."
    if not isinstance(value, str):
        return f"`{key}` must be one piece of text."
    if key == "label":
        if not re.fullmatch(r"[A-Za-z][\w.-]*", value):
            return "a label is a letter, then letters, digits and hyphens."
        if value.startswith(("fig-", "tbl-")) and not options.get(f"{value[:3]}-cap"):
            return f"`{value}` needs a `{value[:3]}-cap`."
    elif not str(options.get("label")).startswith(key[:4]):
        return f"`{key}` needs a `label` that starts with `{key[:4]}`."
    elif INLINE.search(value):
        return "inline code is not run in a cell's caption."
    return None


def _mapping(text: str, line: int, problems: list[tuple[int, str]]) -> dict[str, Any]:
    try:
        value = yaml.safe_load(text) or {}
    except yaml.YAMLError:
        value = None
    if isinstance(value, dict):
        return value
    problems.append((line, "these options are not `key: value` YAML. Quote text with a colon."))
    return {}


def _prose_problems(prose: list[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    open_divs = []
    for number, line in prose:
        bare = _CODE_SPAN.sub("", INLINE.sub("", line))
        for what, pattern in _QUARTO_ONLY.items():
            if found := re.search(pattern, bare):
                yield number, f"{what} (`{found[0]}`) needs Quarto."
        if re.match(r"\s*:{3,}\s*[^:\s]", line):
            open_divs.append(number)
        elif re.fullmatch(r"\s*:{3,}\s*", line):
            if open_divs:
                open_divs.pop()
            else:
                yield number, "this `:::` closes nothing."
    yield from ((number, "this `:::` block is never closed.") for number in open_divs)
