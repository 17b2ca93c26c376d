"""The result variables of a structure's levels and dampers."""

import numpy as np

from mbd.fullcontact.layout import Frames, Model, Trace
from mbd.fullcontact.variables import ADVICE, components
from mbd.geometry.chain import quaternion_of, upward_axis
from mbd.problem import Problem
from mbd.results.levels import level_histories
from mbd.structures.bridge import Bridge
from mbd.structures.building import GRAVITY, Building
from mbd.structures.linear import LinearSystem, bearing_stretch
from mbd.watch.layout import LEAST_SECONDS
from mbd.watch.ticks import TICK


def level_variables(
    problem: Problem, building: Building, system: LinearSystem, frames: Frames, recorded: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    time, carried = frames.time, len(building.levels)
    shears = frames.surfaces["shear"][..., :1].sum(axis=-1)
    variables = _in_plan(problem, building, system, time, Trace(frames.freedoms, shears))
    if problem.bearings:
        rise = np.average(recorded["displacement"][..., 2], axis=1, weights=building.static_loads())
        tallest = max(bearing.stack.height for bearing in problem.bearings)
        variables["structure_position"][:, :carried, 2] += rise[:, None] + tallest
        variables["structure_velocity"][:, :carried, 2] = np.gradient(rise, time)[:, None]
    if system.joints:
        floors, braces = np.transpose([(joint.floor, joint.brace) for joint in system.joints])
        slip = frames.freedoms["position"][:, floors] - frames.freedoms["position"][:, braces]
        variables |= {"damper_force": frames.dampers, "damper_slip": slip}
    return variables


def _in_plan(
    problem: Problem, building: Building, system: LinearSystem, time: np.ndarray, trace: Trace
) -> dict[str, np.ndarray]:
    carried = len(building.levels)
    moved, velocity, acceleration = (
        np.tensordot(trace.freedoms[name], system.levels, (1, 2)) for name in ("position", "velocity", "acceleration")
    )
    half_twist = moved[..., 2] / 2
    orientation = np.stack([np.cos(half_twist), 0 * half_twist, 0 * half_twist, np.sin(half_twist)], axis=-1)
    moved[..., 2] = velocity[..., 2] = acceleration[..., 2] = 0.0
    position = moved.copy()
    position[:, :carried] += [level.centre for level in building.levels]
    ground = np.column_stack([signal(time) for signal in problem.ground])
    variables = {
        "structure_position": position,
        "structure_orientation": orientation,
        "structure_velocity": velocity,
        "structure_acceleration": acceleration + ground[:, None],
    }
    if not isinstance(building, Bridge):
        return variables | level_histories(building, variables)
    position[:, carried:, :2] += building.supports
    orientation[:, carried:] = quaternion_of(upward_axis(moved[:, carried:, :2] / building.depth))
    moved[:, 0] = 0.0
    return variables | {"drift": moved, "level_shear": components(_bridge_shears(building, system, trace, ground))}


def _bridge_shears(bridge: Bridge, system: LinearSystem, trace: Trace, ground: np.ndarray) -> np.ndarray:
    """Under the deck, and then under the mass at the top of each support."""
    through = trace.shears.copy()
    for index, coefficients in enumerate(bridge.dampers):
        through[:, index] += (
            trace.freedoms["velocity"] @ bearing_stretch(system, bridge, index).T * coefficients @ [1, 1j]
        )
    inertia = trace.freedoms["acceleration"] @ system.mass + ground[:, :2] @ [system.inertia.real, system.inertia.imag]
    own = inertia @ (system.levels[1:, 0] + 1j * system.levels[1:, 1]).T
    return np.column_stack([through.sum(axis=1), through - own])


class LevelWatch:
    """Reads the trace of each chunk of ticks, for the levels' peaks and for a bearing that would lift."""

    def __init__(self, problem: Problem, building: Building, system: LinearSystem, model: Model) -> None:
        self.problem, self.building, self.system, self.model = problem, building, system, model
        self.seated_at, self.lift = 0.0, ""

    def read(self, first: int, stop: int) -> None:
        time = np.minimum(np.arange(first, stop) * TICK, self.problem.solver.duration)
        trace = Trace(*(array[: len(time)] for array in self.model.trace))
        variables, peaks = _in_plan(self.problem, self.building, self.system, time, trace), self.model.watch.levels
        for peak, name in (("drift", "drift"), ("shear", "level_shear"), ("acceleration", "structure_acceleration")):
            peaks[peak] = np.maximum(peaks[peak], np.square(variables[name][..., :2]).sum(axis=-1).max(axis=0))
        if self.lift or isinstance(self.building, Bridge) or self.building.fixed_base:
            return
        loads = _loads_with_overturning(self.building, variables)
        seated_at = np.maximum.accumulate(np.where(loads.min(axis=1) < 0, self.seated_at, time))
        if (lasting := time - seated_at > LEAST_SECONDS).any():
            tick = lasting.argmax()
            name = self.building.names[loads[tick].argmin()]
            cause = f"overturning would lift bearing {name}, and this model keeps its load constant"
            self.lift = f"Full contact no longer holds at {seated_at[tick]:.3f} s: {cause}. {ADVICE}"
        self.seated_at = seated_at[-1]

    def warnings(self) -> list[str]:
        return [
            f"Friction damper {number} broke Dimova's correctness condition in {count} steps. Lower solver.step_factor."
            for number, count in enumerate(self.model.dampers["breaches"], start=1)
            if count
        ] + [self.lift] * bool(self.lift)


def _loads_with_overturning(building: Building, variables: dict[str, np.ndarray]) -> np.ndarray:
    """By statics, from each level's inertia. The top plates move with the base, and take the load off centre."""
    masses, centres = (
        np.array([each.mass for each in building.levels]),
        np.array([each.centre for each in building.levels]),
    )
    acceleration, position = variables["structure_acceleration"], variables["structure_position"]
    weights = masses * (GRAVITY + acceleration[..., 2])
    places = position[..., :2] - (position[:, :1, :2] - centres[0, :2]) / 2
    moments = np.einsum("tl,tla->ta", weights, places) - np.einsum(
        "l,tla->ta", masses * centres[:, 2], acceleration[..., :2]
    )
    return building.shared(np.column_stack([weights.sum(axis=1), moments]))
