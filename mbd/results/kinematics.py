"""What follows from the parts' poses alone, whichever model moved them."""

from functools import cached_property

import numpy as np

from mbd.geometry.chain import curvature_centres
from mbd.geometry.parts import build_parts
from mbd.geometry.stack import Stack
from mbd.results.variables import EDGE_CONTACT, FULL_CONTACT, NO_CONTACT

# A rim counts as lifted once it is this share of the bearing's size clear of its dish.
LIFT_TOLERANCE = 1e-3


def rotation_matrices(quaternions: np.ndarray) -> np.ndarray:
    """(..., 3, 3) from unit quaternions (..., 4) ordered w, x, y, z."""
    w, x, y, z = np.moveaxis(quaternions, -1, 0)
    entries = [
        *(1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y)),
        *(2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x)),
        *(2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)),
    ]
    return np.stack(entries, axis=-1).reshape(*w.shape, 3, 3)


class Poses:
    """One bearing's parts through time: positions (time, part, 3) and quaternions (time, part, 4)."""

    def __init__(self, stack: Stack, position: np.ndarray, orientation: np.ndarray) -> None:
        self.stack, self.parts = stack, build_parts(stack)
        # With time contiguous in memory, numpy's inner loops run over the frames and not over three components.
        self.position, self._orientation = np.asfortranarray(position), orientation
        w, x, y, z = np.asfortranarray(orientation).T
        self.axis = np.array([2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)]).T
        self._edges: dict[int, tuple[np.ndarray, np.ndarray]] = {}

    @cached_property
    def rotation(self) -> np.ndarray:
        return rotation_matrices(self._orientation)

    def on_axis(self, part: int, height: float) -> np.ndarray:
        return self.position[:, part] + height * self.axis[:, part]

    def sliding(self, surface: int) -> np.ndarray:
        """The centre of the slider's face, across its dish's axis. The upper part leads, as in displacement."""
        slider, dish = self.stack.slider_part(surface), self.stack.dish_part(surface)
        face = self.parts[slider].segment("slider", surface)
        apex = self.on_axis(slider, face.height_at(0.0)) - self.position[:, dish]
        across = _across(apex, self.axis[:, dish])
        # Turn it level by the dish's tilt alone, so that a spinning dish does not turn the offset with it.
        lean, upright = self.axis[:, dish, :2], np.maximum(1 + self.axis[:, dish, 2:], 1e-9)
        level = across[:, :2] - lean * across[:, 2:] / upright
        return self.stack.facing(surface) * np.column_stack([level, np.zeros(len(level))])

    def rim(self, surface: int) -> tuple[np.ndarray, float]:
        """The centre and radius of the slider's rim."""
        slider, radius = self.stack.slider_part(surface), self.stack.surfaces[surface].b / 2
        return self.on_axis(slider, self.parts[slider].segment("slider", surface).height_at(radius)), radius

    def clearances(self, surface: int) -> tuple[np.ndarray, np.ndarray]:
        """The least and greatest distance of the slider's rim inside its dish's sphere."""
        dish = self.stack.dish_part(surface)
        centre, radius = self.rim(surface)
        arm = centre - self.on_axis(dish, curvature_centres(self.stack)[surface, dish - surface])
        along = np.sum(arm * self.axis[:, self.stack.slider_part(surface)], axis=-1)
        across = np.sqrt(np.maximum(np.sum(arm**2, axis=-1) - along**2, 0.0))
        sphere = self.stack.surfaces[surface].R
        return sphere - np.sqrt(along**2 + (across + radius) ** 2), sphere - np.sqrt(along**2 + (across - radius) ** 2)

    def leading_edge(self, surface: int) -> tuple[np.ndarray, np.ndarray]:
        """How far the rim's outermost point is inside the ring's wall, and how far above the ring's top."""
        if surface not in self._edges:
            self._edges[surface] = self._leading_edge(surface)
        return self._edges[surface]

    def _leading_edge(self, surface: int) -> tuple[np.ndarray, np.ndarray]:
        dish, slider = self.stack.dish_part(surface), self.stack.slider_part(surface)
        centre, radius = self.rim(surface)
        arm, dish_axis, slider_axis = (centre - self.position[:, dish], self.axis[:, dish], self.axis[:, slider])
        outwards = _across(_across(arm + np.array([1e-12, 0, 0]), dish_axis), slider_axis)
        point = arm + radius * outwards / np.maximum(np.linalg.norm(outwards, axis=-1, keepdims=True), 1e-300)
        top, wall = (
            self.parts[dish].segment("ring-top", surface).start[1],
            self.stack.surfaces[surface].dish_diameter / 2,
        )
        height = self.stack.facing(surface) * (np.sum(point * dish_axis, axis=-1) - top)
        return wall - np.linalg.norm(_across(point, dish_axis), axis=-1), height


def _across(vector: np.ndarray, axis: np.ndarray) -> np.ndarray:
    return vector - np.sum(vector * axis, axis=-1, keepdims=True) * axis


def surface_histories(poses: Poses, normal_force: np.ndarray) -> dict[str, np.ndarray]:
    """Sliding, clearances and contact states, each (time, surface, ...)."""
    surfaces = range(len(poses.stack.surfaces))
    gap, opening = np.stack([poses.clearances(surface) for surface in surfaces], axis=-1)
    lifted, touching = opening > LIFT_TOLERANCE * poses.stack.size, normal_force > 0
    # A rim that is far outside the dish's sphere is not in the dish at all.
    seated = (gap < 0.1 * LIFT_TOLERANCE * poses.stack.size) & (gap > -5 * LIFT_TOLERANCE * poses.stack.size)
    apart = ~touching & (lifted | ~seated)
    return {
        "sliding": np.stack([poses.sliding(surface) for surface in surfaces], axis=1),
        "gap": gap,
        "opening": opening,
        "contact_state": np.select([apart, lifted], [NO_CONTACT, EDGE_CONTACT], FULL_CONTACT).astype(np.int8),
    }
