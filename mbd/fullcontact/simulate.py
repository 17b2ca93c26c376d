"""Running the full-contact model on a problem."""

import numpy as np

from mbd import jit
from mbd.errors import DivergenceError, InputError
from mbd.fullcontact import layout, stepping
from mbd.fullcontact.assembly import assemble
from mbd.fullcontact.layout import Frames, Model
from mbd.fullcontact.levels import level_variables, structure_warnings
from mbd.fullcontact.outputs import ADVICE, bearing_variables, validity_warnings
from mbd.problem import Problem
from mbd.progress import Progress, silent
from mbd.results.recording import Recording, march
from mbd.results.variables import ENERGY_TERMS
from mbd.structures.building import Building
from mbd.structures.linear import LinearSystem, linear_system

MAX_STEPS = 2e9
MAX_OUTPUT_BYTES = 1e9
CAVEAT = "full contact was lost, so this model cannot rule out worse"


def simulate(problem: Problem, progress: Progress = silent) -> Recording:
    system = linear_system(problem.above)
    model, frames, seconds = _integrate(problem, system, progress)
    variables, warnings = {"energy": frames.energy - frames.energy[0]}, []
    if problem.bearings:
        variables |= bearing_variables(problem, frames)
        warnings += validity_warnings(problem, frames, variables)
    if isinstance(problem.above, Building):
        variables |= level_variables(problem, problem.above, system, frames, variables)
        warnings += structure_warnings(problem.above, model, frames.time, variables)
    return Recording(
        time=frames.time,
        variables=variables,
        peak_displacement=np.sqrt(model.bearings["peak_displacement"]),
        peak_force=np.sqrt(model.bearings["peak_force"]),
        time_step=float(frames.time[-1] / model.clock["steps"][0]),
        solve_seconds=seconds,
        partial=len(frames.time) < len(problem.output_times()),
        warnings=warnings,
        caveat=CAVEAT if any(warning.endswith(ADVICE) for warning in warnings) else "",
    )


def _integrate(problem: Problem, system: LinearSystem, progress: Progress) -> tuple[Model, Frames, float]:
    """The final state, the frames that were reached, and the seconds spent stepping."""
    model = assemble(problem, system)
    if (steps := problem.solver.duration * model.clock["closing_rate"][0]) > MAX_STEPS:
        raise InputError(
            f"The analysis would take over {steps:.1e} steps; the limit is {MAX_STEPS:.0e}. Look for a part with next "
            "to no mass, and check the units of loads and stiffnesses."
        )
    frames = _empty_frames(model, problem.output_times())
    jit.prepare(stepping.advance, (model, frames, 0, 1), progress)

    def advance(first: int, stop: int) -> None:
        if not stepping.advance(model, frames, first, stop):
            raise DivergenceError(
                f"The full-contact model broke down at {model.clock['time'][0]:.3f} s: a part turned over or ran away. "
                "Check the motion's units. Past the bearing's capacity, use model = \"rigid-body\"."
            )

    done, seconds = march(advance, len(frames.time), progress)
    return model, Frames(*(array[:done] for array in frames)), seconds


def _empty_frames(model: Model, time: np.ndarray) -> Frames:
    kinds = (
        (model.bearings, layout.BEARING_FRAME),
        (model.parts, layout.PART_FRAME),
        (model.surfaces, layout.SURFACE_FRAME),
        (model.freedoms, layout.FREEDOM_FRAME),
    )
    if (size := len(time) * sum(state.size * dtype.itemsize for state, dtype in kinds)) > MAX_OUTPUT_BYTES:
        raise InputError(f"solver.output_step: the frames would take {size / 1e9:.1f} GB. Make it longer.")
    bearings, parts, surfaces, freedoms = (np.empty((len(time), *state.shape), dtype) for state, dtype in kinds)
    dampers, energy = (np.empty((len(time), len(each))) for each in (model.dampers, ENERGY_TERMS))
    return Frames(time, bearings, parts, surfaces, freedoms, dampers, energy)
