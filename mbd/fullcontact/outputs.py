"""From the recorded frames to the variables of a result, and to warnings where the model no longer holds."""

import numpy as np

from mbd.fullcontact.layout import Frames
from mbd.geometry.chain import quaternion_of, seated_positions, upward_axis
from mbd.geometry.stack import Stack
from mbd.problem import Problem
from mbd.results.events import LEAST_SECONDS, spells
from mbd.structures.building import Building

ADVICE = 'From then on, trust only model = "rigid-body".'


def components(planar: np.ndarray, vertical: np.ndarray | float = 0.0) -> np.ndarray:
    vectors = np.empty((*planar.shape, 3))
    vectors[..., 0], vectors[..., 1], vectors[..., 2] = planar.real, planar.imag, vertical
    return vectors


def bearing_variables(problem: Problem, frames: Frames) -> dict[str, np.ndarray]:
    stacks, parts, surfaces = [bearing.stack for bearing in problem.bearings], frames.parts, frames.surfaces
    axes = upward_axis(components(parts["lean"])[..., :2])
    heights = np.stack([_heights(stack, frames, b, axes[:, b]) for b, stack in enumerate(stacks)], axis=1)
    rise = heights[..., -1] - [stack.height for stack in stacks]
    places = np.array(problem.above.supports) @ [1, 1j] if isinstance(problem.above, Building) else np.zeros(1)
    return {
        "displacement": components(parts["position"][..., -1] - parts["position"][..., 0], rise),
        "force": components(surfaces["shear"][..., -1], surfaces["load"][..., -1]),
        "seal_force": frames.bearings["seal_force"],
        "normal_force": surfaces["load"],
        "friction_force": components(surfaces["friction"]),
        "friction_coefficient": surfaces["coefficient"],
        "resultant": components(np.stack([_resultants(stack, frames, b) for b, stack in enumerate(stacks)], axis=1)),
        "ring_force": surfaces["peak_ring"],
        "broken_sectors": surfaces["broken_sectors"],
        "position": components(parts["position"] + places[:, None], heights),
        "orientation": quaternion_of(axes),
        "part_velocity": components(parts["velocity"], np.gradient(heights, frames.time, axis=0)),
        "part_spin": components(1j * parts["spin"]),
        "edge_force": np.zeros(parts.shape),
        "temperature": surfaces["temperature"],
        "heat_flux": surfaces["flux"],
    }


def _heights(stack: Stack, frames: Frames, b: int, axes: np.ndarray) -> np.ndarray:
    """Exact for the recorded leans, so that the parts are drawn seated."""
    seated = seated_positions(stack, axes)
    heights, parts, loose = seated[..., 2], frames.parts[:, b], ~frames.bearings["seated"][:, b]
    if loose.any():
        top, lean = stack.surfaces[-1], parts["lean"][loose]
        mismatch = (parts["position"][:, -1] - parts["position"][:, 0] - seated[:, -1, 0] - 1j * seated[:, -1, 1])[
            loose
        ]
        # The plate rests on the point of the rim that lies furthest from its own centre of curvature.
        away, cosine = -mismatch / np.maximum(np.abs(mismatch), 1e-300), np.sqrt(top.R**2 - top.b**2 / 4)
        along, upright = (lean[:, -2] * away.conj()).real, axes[loose, -2, 2]
        across = cosine * lean[:, -2] + top.b / 2 * (away - lean[:, -2] * along / (1 + upright))
        reach = np.sqrt(np.maximum(top.R**2 - np.abs(across - mismatch) ** 2, 0.0))
        touching = heights[loose, -1] + cosine * upright - top.b / 2 * along - reach
        hanging = stack.height + frames.bearings["height"][loose, b] + _rise_left_out(stack, heights, parts, loose)
        is_loaded = frames.surfaces["load"][loose, b, -1] > 0
        heights[loose, -1] = np.where(is_loaded, touching, np.maximum(touching, hanging))
    return heights


def _rise_left_out(stack: Stack, heights: np.ndarray, parts: np.ndarray, loose: np.ndarray) -> np.ndarray:
    """What small angles missed of the top plate's height at the last lift-off, for each loose frame."""
    lift_off = np.maximum.accumulate(np.where(loose, 0, np.arange(len(loose))))[loose]
    small = -0.5 * seated_positions(stack, np.abs(parts["lean"][lift_off, :, None]) ** 2)[:, -1, 0]
    return heights[lift_off, -1] - stack.height - small


def _resultants(stack: Stack, frames: Frames, b: int) -> np.ndarray:
    """Where each normal force must act for the parts to balance (Sarlis and Constantinou 2013, equation 4-9)."""
    surfaces, indices = frames.surfaces[:, b], range(len(stack.surfaces))
    arm = [stack.facing(i) * stack.surfaces[i].R for i in indices]
    lean = frames.parts["lean"][:, b, [stack.slider_part(i) for i in indices]]
    load = np.where(surfaces["load"] > 0, surfaces["load"], np.inf)
    return arm * ((surfaces["shear"] - surfaces["friction"] - surfaces["ring"]) / load + lean) * np.isfinite(load)


def validity_warnings(problem: Problem, frames: Frames, variables: dict[str, np.ndarray]) -> list[str]:
    """The first time at which each bearing leaves what the model describes."""
    warnings = []
    for b, bearing in enumerate(problem.bearings):
        if faults := _faults(bearing.stack, frames, b, variables["resultant"][:, b]):
            (time, cause), which = min(faults), f"bearing {b + 1}: " if len(problem.bearings) > 1 else ""
            warnings.append(f"{which}Full contact no longer holds at {time:.3f} s: {cause}. {ADVICE}")
    return warnings


def _faults(stack: Stack, frames: Frames, b: int, resultants: np.ndarray) -> list[tuple[float, str]]:
    surfaces, seated, faults = frames.surfaces[:, b], frames.bearings["seated"][:, b], []
    squared_offsets = np.einsum("tij,tij->ti", resultants, resultants)
    for i, surface in enumerate(stack.surfaces):
        expected = seated | (i < len(stack.surfaces) - 1)
        load, overridden = surfaces["load"][:, i], surfaces["overridden"][:, i]
        causes = {
            f"the resultant on surface {i + 1} has left its slider": expected
            & (squared_offsets[:, i] > surface.b**2 / 4),
            f"surface {i + 1} has lost its load": expected & (load <= 0),
            f"the slider has left the dish of surface {i + 1}, over its ring": overridden & (load > 0),
        }
        for cause, active in causes.items():
            if active.any():
                lasting = spells(frames.time, active, merge=0.0, least=LEAST_SECONDS)
                faults += [(float(frames.time[spell.start]), cause) for spell in lasting[:1]]
        if (broken := surfaces["broken_sectors"][:, i] != 0).any():
            faults.append((float(frames.time[broken.argmax()]), f"ring {i + 1} has broken, and its slider overhangs"))
    return faults
