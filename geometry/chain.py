"""Poses of a seated stack. Its parts hang from the centres of curvature like the links of a chain."""

from collections.abc import Sequence

import numpy as np

from mbd.geometry.dimensions import GeometryError
from mbd.geometry.parts import build_parts
from mbd.geometry.stack import Stack


def upward_axis(lean: np.ndarray) -> np.ndarray:
    """Unit axes (..., 3) from their horizontal components (..., 2)."""
    return np.concatenate([lean, np.sqrt(1 - np.sum(lean**2, axis=-1, keepdims=True))], axis=-1)


def quaternion_of(axis: np.ndarray) -> np.ndarray:
    """The rotation (w, x, y, z), with no twist, that takes +z to a unit axis."""
    x, y, z = np.moveaxis(axis, -1, 0)
    return np.stack([1 + z, -y, x, np.zeros_like(z)], axis=-1) / np.sqrt(2 + 2 * z)[..., None]


def curvature_centres(stack: Stack) -> np.ndarray:
    """For each surface, its centre of curvature's height in the frames of the parts below and above it."""
    parts, mid_height = build_parts(stack), stack.plate_thickness + stack.surfaces[0].h
    return np.array(
        [
            [mid_height + stack.facing(i) * surface.effective_radius - parts[i + k].rest_height for k in (0, 1)]
            for i, surface in enumerate(stack.surfaces)
        ]
    )


def seated_positions(stack: Stack, axes: np.ndarray) -> np.ndarray:
    """Each part's origin (..., parts, 3), from its axis (..., parts, 3), with the bottom plate's at zero."""
    below, above = curvature_centres(stack).T[..., None]
    steps = below * axes[..., :-1, :] - above * axes[..., 1:, :]
    return np.concatenate([np.zeros_like(steps[..., :1, :]), np.cumsum(steps, axis=-2)], axis=-2)


def seated_axes(
    stack: Stack,
    displacement: Sequence[float],
    bottom_tilt: Sequence[float],
    top_tilt: Sequence[float],
    offsets: Sequence[Sequence[float]] | None = None,
) -> np.ndarray:
    """Each part's axis for a given position of the plates.

    `offsets` fixes the sliding (x, y) of all surfaces but the top two, which follow from the rest. Without
    it, the inner parts stay square with one another and only the outer surfaces take up the displacement.
    """
    count, links = len(stack.surfaces), stack.link_lengths()
    lean = np.zeros((count + 1, 2))
    lean[0], lean[-1] = np.sin(bottom_tilt), np.sin(top_tilt)
    for i in range(count - 2):
        if offsets is not None:
            turn = stack.facing(i) * np.asarray(offsets[i]) / stack.surfaces[i].R
        else:
            turn = np.asarray(displacement) / links.sum() * (i == 0)
        lean[i + 1] = lean[i] - turn
    # The top plate's position is linear in the leans, so the last link takes up what is left.
    lean[-2] = (seated_positions(stack, lean)[-1] - displacement) / links[-1]
    for i, surface in enumerate(stack.surfaces):
        offset = surface.R * float(np.linalg.norm(lean[i + 1] - lean[i]))
        if offset > surface.d * (1 + 1e-9):
            message = f"surface {i + 1} would start {{}} off centre, beyond its capacity of {{}}."
            raise GeometryError("offsets", message, offset, surface.d)
    return upward_axis(lean)
