"""The DuckDB archive: its schema, its rows, its build, and queries on it."""

from pumplib._moved import moved_names
from pumplib.archive.query import Archive, open_archive

__all__ = ["Archive", "Lab", "open_archive"]
__getattr__ = moved_names(__name__)
