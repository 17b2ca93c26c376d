"""Running the rigid-body engine on a problem."""

import math
from collections.abc import Callable

import numpy as np

from mbd import jit
from mbd.errors import DivergenceError, InputError
from mbd.problem import Problem
from mbd.progress import Progress, silent
from mbd.results.recording import Recording, march
from mbd.results.variables import ENERGY_TERMS
from mbd.rigid import stepping
from mbd.rigid.assembly import assemble
from mbd.rigid.layout import BODY_FRAME, NONE, STATION_FRAME, SURFACE_FRAME, Frames, Model

MAX_STEPS = 2e9
MAX_OUTPUT_BYTES = 2e9
RUNAWAY_ENERGY = 0.25  # of the energy in play; a solution that makes this much from nothing is nonsense

Advance = Callable[[Model, Frames, int, int], int]


def simulate(problem: Problem, progress: Progress = silent) -> Recording:
    draft = assemble(problem)
    model = draft.finish()
    _check_steps(model, problem)
    frames = _empty_frames(model, problem.output_times())
    jit.prepare(stepping.advance, (model, frames, 0, 1), progress)

    def advance(first: int, stop: int) -> None:
        culprit = stepping.advance(model, frames, first, stop)
        if culprit != NONE:
            raise _divergence(model.clock["time"][0], draft.names[culprit], "ran away")

    done, seconds = march(advance, len(frames.time), progress)
    frames = Frames(*(array[:done] for array in frames))
    _check_energy(model, frames, draft.names, problem.solver.sink)
    return Recording(
        time=frames.time,
        variables=_variables(model, frames),
        peak_displacement=model.stations["peak_displacement"],
        peak_force=model.stations["peak_force"],
        time_step=float(model.clock["time"][0] / (model.clock["steps"][0] - 1)),
        solve_seconds=seconds,
        partial=done < len(problem.output_times()),
    )


def _check_steps(model: Model, problem: Problem) -> None:
    steps = problem.solver.duration * math.sqrt(model.clock["seated_rate"][0]) / problem.solver.step_factor
    if steps > MAX_STEPS:
        raise InputError(
            f"The analysis would take about {steps:.1e} steps; the limit is {MAX_STEPS:.0e}. Check the load's unit, "
            "or raise solver.sink or solver.step_factor, or shorten solver.duration."
        )


def _empty_frames(model: Model, time: np.ndarray) -> Frames:
    kinds = ((model.bodies, BODY_FRAME), (model.surfaces, SURFACE_FRAME), (model.stations, STATION_FRAME))
    size = len(time) * sum(len(records) * dtype.itemsize for records, dtype in kinds)
    if size > MAX_OUTPUT_BYTES:
        raise InputError(
            f"solver.output_step: it gives {size / 1e9:.1f} GB of results; the limit is {MAX_OUTPUT_BYTES / 1e9:g} GB."
        )
    bodies, surfaces, stations = (np.zeros((len(time), len(records)), dtype) for records, dtype in kinds)
    return Frames(time, bodies, surfaces, stations, np.zeros((len(time), len(ENERGY_TERMS))))


def _divergence(time: float, part: str, symptom: str) -> DivergenceError:
    return DivergenceError(
        f"The solution diverged at {time:.4f} s: the {part} {symptom}. Check the motion for jumps and wrong units, and "
        "that no parts overlap at the start. Then try a shorter step, with [solver] step_factor = 0.5."
    )


def _check_energy(model: Model, frames: Frames, names: list[str], sink: float) -> None:
    """An unstable contact can chatter without ever running away, but it cannot hide from the ledger."""
    change = frames.energy - frames.energy[0]
    in_play = np.abs(change[:, 0]).max() + np.ptp(frames.energy[:, 2]) + frames.energy[0, [1, 3]].sum()
    made = (
        np.abs(change[:, 1:].sum(axis=1) - change[:, 0])
        > RUNAWAY_ENERGY * in_play + sink * model.bodies["weight"].sum()
    )
    if made.any():
        frame = int(made.argmax())
        speeds = np.abs(frames.bodies["part_velocity"][frame]).sum(axis=1) * (model.bodies["turning"] == 0)
        raise _divergence(frames.time[frame], names[int(speeds.argmax())], "gained energy from nowhere")


def _variables(model: Model, frames: Frames) -> dict[str, np.ndarray]:
    shape = (len(frames.time), len(model.stations), -1)
    parts = frames.bodies[:, model.stations["bottom"][0] : model.stations["top"][-1] + 1]
    variables = {"energy": frames.energy - frames.energy[0]}
    for records in (parts.reshape(shape), frames.surfaces.reshape(shape), frames.stations):
        variables |= {name: records[name] for name in records.dtype.names or ()}
    return variables
