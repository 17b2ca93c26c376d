"""Keeping a process's reading to one folder, whatever a scenario or a study names. The app does; commands do not."""

import os
from pathlib import Path

from mbd.errors import InputError

_EXAMPLES = Path(__file__).with_name("examples")

_folder: Path | None = None


def confine_to(folder: Path) -> None:
    """For the rest of this process, and in all its threads."""
    global _folder
    _folder = folder


def check_readable(path: Path) -> None:
    if _folder is not None and not _is_within(_EXAMPLES, path):
        check_within(_folder, path)


def check_within(folder: Path, path: Path) -> None:
    if not _is_within(folder, path):
        raise InputError("it lies outside the folder in which the app was started. Copy it into that folder.")


def _is_within(folder: Path, path: Path) -> bool:
    """Once every link is followed."""
    real = Path(os.path.realpath(folder))
    # Merely resolving \\host\share would have Windows sign in to that host.
    if path.absolute().drive.lower() not in (folder.absolute().drive.lower(), real.drive.lower()):
        return False
    try:
        return Path(os.path.realpath(path)).is_relative_to(real)
    except (OSError, ValueError):
        return False
