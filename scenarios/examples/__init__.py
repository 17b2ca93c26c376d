"""The example scenarios that ship with mbd."""

import tomllib
from pathlib import Path

from mbd.errors import InputError, suggestion

_FOLDER = Path(__file__).parent


def example_titles() -> dict[str, str]:
    """Each example's name and title."""
    paths = sorted(_FOLDER.glob("*.toml"))
    return {path.stem: tomllib.loads(path.read_text(encoding="utf-8"))["title"] for path in paths}


def example_path(name: str) -> Path:
    if name not in example_titles():
        raise InputError(f"There is no example named '{name}'. {suggestion(name, example_titles())}")
    return _FOLDER / f"{name}.toml"
