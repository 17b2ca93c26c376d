"""What the commands share: the console, the output option and progress bars."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter
from rich.console import Console

from mbd.progress import Progress

Output = Annotated[Path, Parameter(name=["--output", "-o"])]
OptionalOutput = Annotated[Path | None, Parameter(name=["--output", "-o"])]

# Markup is off because users' own text, such as "[bearing]", is printed.
console = Console(markup=False, highlight=False, soft_wrap=True)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on a terminal; one line for each task in a log."""
    from rich import progress as bars

    errors = Console(stderr=True, markup=False, highlight=False)
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeRemainingColumn(),
    )
    with bars.Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal) as display:
        tasks: dict[str, bars.TaskID] = {}

        def report(task: str, fraction: float | None) -> None:
            if task not in tasks:
                for earlier in tasks.values():
                    display.update(earlier, visible=False)
                tasks[task] = display.add_task(task, total=None if fraction is None else 1.0)
                if not errors.is_terminal:
                    errors.print(f"{task}...")
            display.update(tasks[task], completed=fraction, visible=True)

        yield report
