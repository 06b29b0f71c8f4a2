"""Decode text: in the encoding that it declares, that the user gives, or that fits it best."""

import codecs
import re

from pumplib.errors import InputError

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WESTERN_PAGES = ("cp1252", "cp850", "mac_roman")
_SMALL, _CAPITAL = "àáâãäçèéêëìíîïñòóôõöúûüßœ", "ÀÁÂÃÄÇÈÉÊÌÍÎÑÒÓÔÕÖÙÚÜ"
# Signs and letters, each where a Western language would put it.
_UNIT_SIGN = re.compile(r"(?<=[ms])[²³](?![a-z]{2})|[°º][CF]\b|(?<=N)·")
_WESTERN = re.compile(
    rf"{_UNIT_SIGN.pattern}|[°\xa0]|µ(?=[a-zS])|(?<=[Nn\d])[ºª]|(?<=[A-Za-z])’(?=[aeiouhsAEIOUHé])"
    rf"|(?<![^ ])[àéè–±×](?= )|\bØ|ù\b|(?<=[a-z])[{_SMALL}]{{1,2}}(?![A-Z])"
    rf"|(?<![^\x00-\x7f{_CAPITAL}])[{_SMALL}]{{1,2}}(?=[a-z])|\b[{_CAPITAL}](?=[a-z]{{2}})"
    rf"|(?<=[A-Z])[{_CAPITAL}]{{1,2}}(?![a-z])|\b[{_CAPITAL}](?=[A-Z]{{2}})"
)
# For each encoding: the narrow standard within it, and the codes of its signs and usual characters.
_CHINESE = {
    "gb18030": ("gb2312", [(0xA1A1, 0xA3FE), (0xA6A1, 0xA6D8), (0xB0A1, 0xD7F9)]),
    "cp950": ("big5", [(0xA140, 0xA373), (0xA440, 0xC67E)]),
}
# The characters of a pump test's headers, which tell GBK from Big5 when both would do.
_TRADE_CHARACTERS = frozenset("流量扬揚程压壓力功率效转轉速温溫度时時间間电電泵进進出口轴軸水")
_SAMPLE_BYTES = 20_000


class EncodingError(InputError):
    """The encoding that was given is unknown, or does not fit the file."""


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """The text of a file. A byte order mark, or valid UTF-8, wins over ``encoding``.

    >>> decode_text("Pressão".encode("cp1252")), decode_text("扬程".encode("gbk"))
    ('Pressão', '扬程')
    """
    return as_utf8(data, encoding).decode()


def as_utf8(data: bytes, encoding: str | None = None) -> bytes:
    """As :func:`decode_text`, but as UTF-8, so that a long file is not copied."""
    if encoding:
        _check_name(encoding)
    if wide := _wide_encoding(data):
        try:
            return data.decode(wide).encode()
        except UnicodeError:
            raise InputError(f"It is damaged {wide.upper()} text. Save it again.") from None
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data.removeprefix(codecs.BOM_UTF8), None
    if data.isascii():
        return _decode_as(data, encoding) if encoding else data
    try:
        data.decode()
    except UnicodeDecodeError:
        return _decode_as(data, encoding) if encoding else _decode_by_guess(data).encode()
    return data


def _check_name(encoding: str) -> None:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise EncodingError(
            f"{encoding!r} is not the name of an encoding. Give one such as cp1252 (Western), "
            "cp1250 (Central European), cp1251 (Cyrillic), gbk or big5 (Chinese)."
        ) from None


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, if a byte order mark or the zero bytes show it."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name
    start = data[:2000]
    if start.count(0) <= len(start) / 4:
        return None
    if any(start) and not any(start[2::4] + start[3::4]):
        return "utf-32-le"
    if any(start) and not any(start[::4] + start[1::4]):
        return "utf-32-be"
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def _decode_as(data: bytes, encoding: str) -> bytes:
    where = ""
    try:
        decoded = data.decode(encoding).encode()
        if b"\n" in decoded or b"\n" not in data:
            return decoded
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        where = f" (line {line})"
    except UnicodeError:
        pass
    raise EncodingError(
        f"It is not text in the encoding {encoding!r}{where}. Give another encoding, or none."
    )


def _decode_by_guess(data: bytes) -> str:
    """Digits are the same in all these encodings, so only words depend on the choice."""
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 10) if first else 0
    sample = data[start : start + _SAMPLE_BYTES]
    page = max(_WESTERN_PAGES, key=lambda name: _western_score(sample.decode(name, "replace")))
    western = sample.decode(page, "replace")
    chinese = max(_CHINESE, key=lambda name: _chinese_score(sample, name))
    western_share = _count_foreign("".join(_WESTERN.findall(western))) / _count_foreign(western)
    mixed = sample.decode(errors="surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", mixed))
    is_mostly_utf8 = _count_foreign(mixed) > 3 * stray
    if not is_mostly_utf8 and _chinese_score(sample, chinese)[0] > max(0.7, western_share):
        return data.decode(chinese, "replace")
    if is_mostly_utf8 or re.search(r"[éèêàçôãñóäöü°µ\xa0]|[ms][²³]|N·", mixed):
        # UTF-8 with a few bytes typed in from elsewhere.
        text = data.decode(errors="surrogateescape")
        return re.sub("[\udc80-\udcff]", lambda match: chr(ord(match[0]) - 0xDC00), text)
    return data.decode(page, "replace")


def _count_foreign(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _western_score(text: str) -> int:
    return _count_foreign("".join(_WESTERN.findall(text))) + len(_UNIT_SIGN.findall(text))


def _chinese_score(sample: bytes, encoding: str) -> tuple[float, int]:
    """The share of characters that are usual in Chinese, and the number that are of the trade."""
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(sample)
    except UnicodeDecodeError:
        return 0, 0
    standard, ranges = _CHINESE[encoding]
    # One character inside a Latin word is an accented letter and its neighbour.
    apart = re.sub(r"(?<=[A-Za-z])[一-鿿](?![一-鿿])|(?<![一-鿿])[一-鿿](?=[a-z])", "", text)
    codes = [int.from_bytes(c.encode(standard, "ignore")) for c in apart if not c.isascii()]
    usual = sum(low <= code <= high for code in codes for low, high in ranges)
    usual += len(re.findall("m[²³]|[㎡㎥]", text))
    return usual / max(1, _count_foreign(text)), sum(c in _TRADE_CHARACTERS for c in text)
