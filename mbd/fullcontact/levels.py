"""The result variables of a structure's levels and dampers."""

import numpy as np

from mbd.fullcontact.layout import Frames, Model
from mbd.fullcontact.outputs import ADVICE, components
from mbd.geometry.chain import quaternion_of, upward_axis
from mbd.problem import Problem
from mbd.results.events import LEAST_SECONDS, spells
from mbd.structures.bridge import Bridge
from mbd.structures.building import GRAVITY, Building
from mbd.structures.linear import LinearSystem, bearing_stretch


def level_variables(
    problem: Problem, building: Building, system: LinearSystem, frames: Frames, recorded: dict[str, np.ndarray]
) -> dict[str, np.ndarray]:
    time, carried = frames.time, len(building.levels)
    moved, velocity, acceleration = (
        np.tensordot(frames.freedoms[name], system.levels, (1, 2)) for name in ("position", "velocity", "acceleration")
    )
    half_twist = moved[..., 2] / 2
    orientation = np.stack([np.cos(half_twist), 0 * half_twist, 0 * half_twist, np.sin(half_twist)], axis=-1)
    moved[..., 2] = velocity[..., 2] = acceleration[..., 2] = 0.0
    position = moved.copy()
    position[:, :carried] += [level.centre for level in building.levels]
    if problem.bearings:
        rise = np.average(recorded["displacement"][..., 2], axis=1, weights=building.static_loads())
        position[:, :carried, 2] += rise[:, None] + max(bearing.stack.height for bearing in problem.bearings)
        velocity[:, :carried, 2] = np.gradient(rise, time)[:, None]
    ground = np.column_stack([signal(time) for signal in problem.ground])
    variables = {
        "structure_position": position,
        "structure_orientation": orientation,
        "structure_velocity": velocity,
        "structure_acceleration": acceleration + ground[:, None],
    }
    if isinstance(building, Bridge):
        position[:, carried:, :2] += building.supports
        orientation[:, carried:] = quaternion_of(upward_axis(moved[:, carried:, :2] / building.depth))
        moved[:, 0] = 0.0
        variables |= {"drift": moved, "level_shear": components(_bridge_shears(building, system, frames, ground))}
    if system.joints:
        floors, braces = np.transpose([(joint.floor, joint.brace) for joint in system.joints])
        slip = frames.freedoms["position"][:, floors] - frames.freedoms["position"][:, braces]
        variables |= {"damper_force": frames.dampers, "damper_slip": slip}
    return variables


def _bridge_shears(bridge: Bridge, system: LinearSystem, frames: Frames, ground: np.ndarray) -> np.ndarray:
    """Under the deck, and then under the mass at the top of each support."""
    through = frames.surfaces["shear"][..., 0].copy()
    for index, coefficients in enumerate(bridge.dampers):
        through[:, index] += (
            frames.freedoms["velocity"] @ bearing_stretch(system, bridge, index).T * coefficients @ [1, 1j]
        )
    inertia = frames.freedoms["acceleration"] @ system.mass + ground[:, :2] @ [system.inertia.real, system.inertia.imag]
    own = inertia @ (system.levels[1:, 0] + 1j * system.levels[1:, 1]).T
    return np.column_stack([through.sum(axis=1), through - own])


def structure_warnings(
    building: Building, model: Model, time: np.ndarray, variables: dict[str, np.ndarray]
) -> list[str]:
    warnings = [
        f"Friction damper {number} broke Dimova's correctness condition in {count} steps. Lower solver.step_factor."
        for number, count in enumerate(model.dampers["breaches"], start=1)
        if count
    ]
    if isinstance(building, Bridge) or building.fixed_base:
        return warnings
    loads = _loads_with_overturning(building, variables)
    if lifts := spells(time, loads.min(axis=1) < 0, merge=0.0, least=LEAST_SECONDS):
        frame = lifts[0].start
        cause = f"overturning would lift bearing {loads[frame].argmin() + 1}, and this model keeps its load constant"
        warnings.append(f"Full contact no longer holds at {time[frame]:.3f} s: {cause}. {ADVICE}")
    return warnings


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
