"""Decode text in any usual encoding, for the packages outside the reader."""

from pumplib.sheets._grids.encodings import decode_text

__all__ = ["decode_text"]
