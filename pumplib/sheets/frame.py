"""A DataFrame as a sheet."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FrameSheet:
    """CSV text held in memory. It stands wherever a sheet's path does."""

    name: str
    content: bytes

    def __fspath__(self) -> str:
        return self.name
