"""`mbd run`."""

from pathlib import Path
from typing import TYPE_CHECKING

from mbd.cli.terminal import OptionalOutput, console, progress_bar

if TYPE_CHECKING:
    from mbd.results.result import Result


def run(scenario: str, /, *, output: OptionalOutput = None) -> None:
    """Simulate a scenario, save the result, and tell what happened.

    Parameters
    ----------
    scenario
        A scenario file, or an example's name.
    output
        The folder for result.nc and summary.json. By default, mbd-NAME after the scenario.
    """
    run_and_tell(scenario, output or Path(f"mbd-{Path(scenario).stem}"))


def run_and_tell(scenario: str, folder: Path) -> "Result":
    from mbd.scenarios import running

    try:
        with progress_bar() as progress:
            result = running.run(scenario, folder, progress=progress)
    except running.Interrupted as stop:
        console.print(f"{stop.result.story()}\n\nThe partial result is in {folder}")
        raise
    console.print(f"{result.story()}\n\nThe result is in {folder}")
    return result
