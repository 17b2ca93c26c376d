"""What the page asks of the library at once. This is slow to import, so it loads while the page is being shown."""

import threading
from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from mbd.app.bearing import bearing_preview
from mbd.app.checking import check
from mbd.app.components import components
from mbd.app.suites import suite_preview
from mbd.app.supports import balanced, pasted_supports
from mbd.scenarios.loading import Document
from mbd.scenarios.schema.bearing import BearingTable

# pydantic builds a table at its first use, and a suite changes the current folder; neither is safe in two threads.
# Only the bearing does not wait its turn, so its table is built now.
_IN_TURN = threading.Lock()
BearingTable.model_rebuild()

_QUESTIONS: dict[str, Callable[..., Any]] = {
    "balance": balanced,
    "bearing": bearing_preview,
    "check": check,
    "components": components,
    "suite": suite_preview,
    "supports": pasted_supports,
}


def answer(question: str, tables: dict[str, Any], folder: Path, name: str, details: dict[str, Any]) -> Any:
    with nullcontext() if question == "bearing" else _IN_TURN:
        return _QUESTIONS[question](Document(tables, folder, name), **details)
