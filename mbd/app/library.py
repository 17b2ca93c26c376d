"""What the page asks of the library at once. This is slow to import, so it loads while the page is being shown."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from mbd.app.bearing import bearing_preview
from mbd.app.checking import check
from mbd.app.components import components
from mbd.app.suites import suite_preview
from mbd.app.supports import balanced, pasted_supports
from mbd.scenarios.loading import Document

_QUESTIONS: dict[str, Callable[..., Any]] = {
    "balance": balanced,
    "bearing": bearing_preview,
    "check": check,
    "components": components,
    "suite": suite_preview,
    "supports": pasted_supports,
}


def answer(question: str, tables: dict[str, Any], folder: Path, name: str, details: dict[str, Any]) -> Any:
    return _QUESTIONS[question](Document(tables, folder, name), **details)
