"""Checks of the options that several commands share."""

from collections.abc import Collection, Sequence
from pathlib import Path

from mbd.errors import InputError

Names = str | Sequence[str]


def names(given: Names) -> list[str]:
    """From a list, from words joined by commas, or both."""
    return [name.strip() for each in ([given] if isinstance(given, str) else given) for name in each.split(",")]


def ending(path: Path, allowed: Collection[str]) -> str:
    """A file's ending, which must be one of those allowed."""
    if path.suffix.lower() not in allowed:
        raise InputError(f"{path}: the file's name must end in {' or '.join(allowed)}.")
    return path.suffix.lower()
