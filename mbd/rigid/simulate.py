"""Running the rigid-body engine on a problem."""

import math
from contextlib import AbstractContextManager, nullcontext

import numpy as np

from mbd import jit
from mbd.errors import DivergenceError, InputError
from mbd.problem import Problem
from mbd.progress import Progress, silent
from mbd.results.recording import Recording, march
from mbd.results.variables import ENERGY_TERMS
from mbd.rigid.kernels import stepping
from mbd.rigid.kernels.layout import FREE, LEVEL_FRAME, NONE, PART_FRAME, STATION_FRAME, SURFACE_FRAME, Frames, Model
from mbd.rigid.setup.assembly import assemble

MAX_STEPS = 2e9
MAX_OUTPUT_BYTES = 2e9
RUNAWAY_ENERGY = 0.25  # of the energy in play; a solution that makes this much from nothing is nonsense


def simulate(problem: Problem, progress: Progress = silent) -> Recording:
    draft = assemble(problem)
    model = draft.finish()
    _check_steps(model, problem)
    frames = _empty_frames(model, problem.output_times())
    with _stepper(problem.solver.stepper, model, frames, progress) as fill_frames:

        def advance(first: int, stop: int) -> None:
            culprit = fill_frames(model, frames, first, stop)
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


def _stepper(name: str, model: Model, frames: Frames, progress: Progress) -> AbstractContextManager[stepping.Advance]:
    if name == "pybullet":
        from mbd.rigid.bullet import bullet_stepper

        return bullet_stepper(model, frames, progress)
    jit.prepare(stepping.advance, (model, frames, 0, 1), progress)
    return nullcontext(stepping.advance)


def _check_steps(model: Model, problem: Problem) -> None:
    steps = problem.solver.duration * math.sqrt(model.clock["seated_rate"][0]) / problem.solver.step_factor
    if steps > MAX_STEPS:
        raise InputError(
            f"The analysis would take about {steps:.1e} steps; the limit is {MAX_STEPS:.0e}. Check the load's unit, "
            "or raise solver.sink or solver.step_factor, or shorten solver.duration."
        )


def _empty_frames(model: Model, time: np.ndarray) -> Frames:
    parts = model.stations["top"][-1]
    counts = (parts, len(model.bodies) - 1 - parts, len(model.surfaces), len(model.stations))
    kinds = list(zip(counts, (PART_FRAME, LEVEL_FRAME, SURFACE_FRAME, STATION_FRAME), strict=True))
    size = len(time) * sum(count * dtype.itemsize for count, dtype in kinds)
    if size > MAX_OUTPUT_BYTES:
        raise InputError(
            f"solver.output_step: it gives {size / 1e9:.1f} GB of results; the limit is {MAX_OUTPUT_BYTES / 1e9:g} GB."
        )
    parts, levels, surfaces, stations = (np.zeros((len(time), count), dtype) for count, dtype in kinds)
    return Frames(time, parts, levels, surfaces, stations, np.zeros((len(time), len(ENERGY_TERMS))))


def _divergence(time: float, part: str, symptom: str) -> DivergenceError:
    return DivergenceError(
        f"The solution diverged at {time:.4f} s: the {part} {symptom}. Check the motion for jumps and wrong units, and "
        "that no parts overlap at the start. Then try a shorter step, with [solver] step_factor = 0.5."
    )


def _check_energy(model: Model, frames: Frames, names: list[str], sink: float) -> None:
    """An unstable contact can chatter without ever running away, but it cannot hide from the ledger."""
    change = frames.energy - frames.energy[0]
    in_play = np.abs(change[:, 0]).max() + np.ptp(frames.energy[:, 2]) + frames.energy[0, [1, 3]].sum()
    allowed = RUNAWAY_ENERGY * in_play + sink * model.bodies["weight"].sum()
    wrong = np.abs(change[:, 1:].sum(axis=1) - change[:, 0]) > allowed
    # One frame alone may catch a violent impact half accounted for.
    if (lasting := wrong[:-1] & wrong[1:]).any():
        frame = int(lasting.argmax())
        is_loose = model.bodies["turning"][1 : 1 + frames.parts.shape[1]] == FREE
        speeds = np.abs(frames.parts["part_velocity"][frame]).sum(axis=1) * is_loose
        raise _divergence(frames.time[frame], names[1 + int(speeds.argmax())], "gained energy from nowhere")


def _variables(model: Model, frames: Frames) -> dict[str, np.ndarray]:
    shape = (len(frames.time), len(model.stations), -1)
    variables = {"energy": frames.energy - frames.energy[0]}
    for records in (frames.parts.reshape(shape), frames.levels, frames.surfaces.reshape(shape), frames.stations):
        variables |= {name: records[name] for name in records.dtype.names or () if records.size}
    return variables
