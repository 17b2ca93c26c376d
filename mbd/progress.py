"""How long work reports on itself."""

from collections.abc import Callable

Progress = Callable[[str, float | None], None]
"""Called with what is being done and the fraction finished, or None where that cannot be known."""


def silent(task: str, fraction: float | None) -> None:
    """Report nothing."""
