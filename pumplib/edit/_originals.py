"""Recognise a sheet that was added, even if Git has since changed its line ends."""

import hashlib


def possible_digests(content: bytes) -> list[str]:
    """The SHA-256 of the content as it is, then with Unix and with Windows line ends."""
    unix = content.replace(b"\r\n", b"\n")
    return [hashlib.sha256(c).hexdigest() for c in (content, unix, unix.replace(b"\n", b"\r\n"))]
