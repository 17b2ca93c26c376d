"""How far posed parts reach into one another, by brute force. The engine's own contact search is separate."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from mbd.geometry.parts import Part

TURNS = np.linspace(0, 2 * np.pi, 72, endpoint=False)


def deepest_overlap(parts: Sequence[Part], position: np.ndarray, rotation: np.ndarray) -> tuple[float, int, int]:
    """The greatest depth of a point on one part inside another, and which two they are.

    `position` is (parts, 3) and `rotation` (parts, 3, 3), or many such poses along a first axis.
    """
    position, rotation = position.reshape(-1, len(parts), 3), rotation.reshape(-1, len(parts), 3, 3)
    overlaps = []
    for i, j in permutations(range(len(parts)), 2):
        r, z = parts[i].profile.outline(3).T[..., None]
        skin = np.stack(np.broadcast_arrays(r * np.cos(TURNS), r * np.sin(TURNS), z), axis=-1).reshape(-1, 3)
        from_other = skin @ rotation[:, i].transpose(0, 2, 1) + (position[:, i] - position[:, j])[:, None]
        x, y, z = (from_other @ rotation[:, j]).reshape(-1, 3).T
        overlaps.append((_depth(parts[j].profile.outline(16), np.hypot(x, y), z), min(i, j), max(i, j)))
    return max(overlaps)


def _depth(outline: np.ndarray, r: np.ndarray, z: np.ndarray) -> float:
    """The greatest distance from the outline of a point inside it, by casting rays outwards."""
    near = (r < outline[:, 0].max()) & (z > outline[:, 1].min()) & (z < outline[:, 1].max())
    r, z = r[near], z[near]
    (r0, z0), (r1, z1) = outline[:-1].T[..., None], outline[1:].T[..., None]
    crossings = ((z0 > z) != (z1 > z)) & (r < r0 + (z - z0) * (r1 - r0) / np.where(z1 == z0, 1.0, z1 - z0))
    inside = crossings.sum(axis=0) % 2 == 1
    r, z = r[inside], z[inside]
    along = np.clip(((r - r0) * (r1 - r0) + (z - z0) * (z1 - z0)) / ((r1 - r0) ** 2 + (z1 - z0) ** 2), 0, 1)
    return float(np.hypot(r - r0 - along * (r1 - r0), z - z0 - along * (z1 - z0)).min(axis=0).max(initial=0.0))
