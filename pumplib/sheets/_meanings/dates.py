"""Read a date as people write it."""

import datetime
import re
from contextlib import suppress

from pumplib.errors import InputError
from pumplib.sheets._text import normalise

_MONTHS = ["jan", "fe[bv]", "mar", "a[pv]r", "ma[yi]", "jun|juin", "jul|juil", "aug|aou", "sep"]
_MONTHS += ["oct", "nov", "dec"]


def read_date(text: str) -> datetime.date:
    """A date in any usual spelling that can be read only one way.

    >>> read_date("14 févr. 2024"), read_date("03/14/2024 10:30")
    (datetime.date(2024, 2, 14), datetime.date(2024, 3, 14))
    """
    if re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):  # A spreadsheet's count of days.
        return datetime.date(1899, 12, 30) + datetime.timedelta(int(text[:5]))
    day = re.sub(r"[ T]\d{1,2}[:h]\d\d.*", "", text)
    numbers = re.findall(r"\d{1,8}", day)
    if len(numbers) == 1 and len(numbers[0]) == 8:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    words = [normalise(word) for word in re.findall(r"[^\W\d]{3,}", day)]
    named = [n for word in words for n, month in enumerate(_MONTHS, 1) if re.match(month, word)]
    orders = []
    if named and len(numbers) == 2:
        first, second = numbers if len(numbers[0]) == 4 else numbers[::-1]
        orders = [(first, str(named[-1]), second)]
    elif len(numbers) == 3:
        a, b, c = numbers
        orders = [(a, b, c)] if len(a) == 4 else [(c, b, a), (c, a, b)][: 1 if "." in day else 2]
    found = set()
    for year, month, number in orders:
        with suppress(ValueError):
            full_year = datetime.datetime.strptime(year, "%y" if len(year) == 2 else "%Y").year
            found.add(datetime.date(full_year, int(month), int(number)))
    if len(found) == 1:
        return found.pop()
    flags = " or ".join(f"--date {date}" for date in sorted(found)) or "--date YYYY-MM-DD"
    raise InputError(f"the date {text[:40]!r} is unclear, and was not taken. `add` takes {flags}")
