"""A report's section on doubtful readings, and on corrections."""

from collections.abc import Iterator

from pumplib.physics.outliers import find_outlier
from pumplib.publish.records.data import Row
from pumplib.publish.report._subject import Block, Subject, paragraph

_MOST_FINDINGS = 8


def blocks(subject: Subject) -> Iterator[Block]:
    """The audit's errors and warnings, any other outlier, then each correction."""
    say = subject.say
    found = subject.rows("findings", "corrected, severity, point, quantity")
    serious = [row for row in found if row["severity"] != "note"]
    for row in serious[:_MOST_FINDINGS]:
        yield paragraph(_finding(subject, row), "text" if row["corrected"] else "caution")
    outliers = list(_outliers(subject, {row["point"] for row in serious if not row["corrected"]}))
    yield from (paragraph(text, "caution") for text in outliers)
    if not (serious or outliers) and subject.rows("points"):
        yield paragraph(say("no_findings"), "text")
    if rest := len(found) - len(serious[:_MOST_FINDINGS]):
        yield paragraph(say("more_findings", count=rest, run=subject.run.run_id))
    for row in subject.rows("corrections"):
        before, after = (
            say.stated(f"{text} {row['unit'] or ''}".strip()) if text else say("blank")
            for text in (row["original"], row["value"])
        )
        place = _place(subject, row["point"], say.name(row["quantity"]))
        day = f" ({say.date(row['corrected_on'])})" if row["corrected_on"] else ""
        text = say("correction", place=place, before=before, after=after, day=day)
        yield paragraph(f"{text} {row['evidence']}", "text")


def _finding(subject: Subject, row: Row) -> str:
    """The audit's own sentence is English, so other languages word the finding from its fields."""
    say = subject.say
    sentences = [row["cause"]]
    if say.code != "en":
        unit = "" if row["unit"] in (None, "1") else f"\xa0{say.stated(row['unit'])}"
        values = {"printed": row["printed"], "recomputed": row["recomputed"]}
        if row["printed"] is None:
            values = {"result": row["recomputed"]}
        sentences = [say(f"finding_{row['rule']}")] + [
            say(f"finding_{key}", value=say.number(value) + unit)
            for key, value in values.items()
            if value is not None
        ]
    place = _place(subject, row["point"], say.column(row["quantity"])[0])
    text = say("finding", place=place, cause=" ".join(sentences))
    return f"{text} {say('finding_settled')}" if row["corrected"] else text


def _place(subject: Subject, point: int | None, label: str) -> str:
    lowered = label if label[:2].isupper() else label[:1].lower() + label[1:]
    return subject.say("at_point", point=point, label=lowered) if point else label


def _outliers(subject: Subject, told: set[int]) -> Iterator[str]:
    """The acceptance's test is keener than the audit's, and whoever signs should see its catch."""
    test, say = subject.converted, subject.say
    for name in ("head", "power") if subject.is_test and test.curve else ():
        values = getattr(test, name)
        if (outlier := find_outlier(test.flow, values)) and outlier[0] + 1 not in told:
            index, expected = outlier
            cause = say("off_curve", departure=100 * (values[index] / expected - 1))
            yield say("finding", place=_place(subject, index + 1, say.name(name)), cause=cause)
