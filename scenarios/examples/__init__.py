"""The examples that ship with mbd: scenarios, studies, and an export to screen."""

import tomllib
from pathlib import Path

from mbd.errors import InputError, suggestion

_FOLDER = Path(__file__).parent
_KINDS = {"scenario": "*.toml", "study": "studies/*.toml", "export": "synthetic-links.csv"}


def example_titles(kind: str = "scenario") -> dict[str, str]:
    """The name and title of each example of a kind."""
    return {path.stem: _title(path) for path in sorted(_FOLDER.glob(_KINDS[kind]))}


def example_path(name: str) -> Path:
    paths = {path.stem: path for pattern in _KINDS.values() for path in sorted(_FOLDER.glob(pattern))}
    if name not in paths:
        raise InputError(f"There is no example named '{name}'. {suggestion(name, paths)}")
    return paths[name]


def _title(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    return tomllib.loads(text)["title"] if path.suffix == ".toml" else text.partition(". ")[0]
