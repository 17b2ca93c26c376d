"""Running a scenario with the model that it names."""

from os import PathLike
from pathlib import Path
from typing import Any

from mbd.files import check_writable
from mbd.problem import Problem
from mbd.progress import Progress, silent
from mbd.results.dataset import build_result
from mbd.results.recording import Recording
from mbd.results.result import Result
from mbd.results.summary import summarise
from mbd.scenarios.loading import Scenario, ScenarioLike, load_scenario


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run. `result` holds what was computed, marked as partial."""

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result


def run(scenario: ScenarioLike, output: str | PathLike[str] | None = None, *, progress: Progress = silent) -> Result:
    """Simulate a scenario: a file, an example's name, a dictionary, or what `load_scenario` gave.

    With `output`, the result is also saved in that folder, even a partial one after Ctrl-C.
    """
    scenario = load_scenario(scenario)
    if output is not None:
        check_writable(Path(output))
    recording = solve(scenario.problem, progress)
    result = build_result(scenario.problem, recording, summary_of(scenario, recording), scenario.units, scenario.source)
    if output is not None:
        result.save(output)
    if recording.partial:
        raise Interrupted(result)
    return result


def summary_of(scenario: Scenario, recording: Recording) -> dict[str, Any]:
    return {
        "title": scenario.title,
        **summarise(scenario.problem, recording, scenario.units),
        "assumed": scenario.assumed,
    }


def solve(problem: Problem, progress: Progress = silent) -> Recording:
    if problem.model == "full-contact":
        from mbd.fullcontact.simulate import simulate
    else:
        from mbd.rigid.simulate import simulate

    return simulate(problem, progress)
