"""A bearing's small motions in one direction, as matrices. They give the chain's factors and the time step.

The coordinates are every part's position, then every part's lean.
"""

import numpy as np

RING_RESOLUTION = 10.0  # scales a ring's squared frequency, so that an impact lasts six steps or more


class Mobility:
    def __init__(self, parts: np.ndarray, surfaces: np.ndarray) -> None:
        self.surfaces = surfaces
        lower, upper = np.eye(len(surfaces), len(parts)), np.eye(len(surfaces), len(parts), 1)
        self._leaning = surfaces["above"][:, None] * upper - surfaces["below"][:, None] * lower
        self.mismatch = np.hstack([upper - lower, self._leaning])
        self.sliding = self.mismatch + np.hstack([0 * lower, surfaces["arm"][:, None] * (lower - upper)])
        self.free = np.diag(np.concatenate([parts["mobility"], parts["turning_mobility"]]))
        self.chain = self.mismatch @ self.free @ self.mismatch.T

    def joined(self, top_is_free: bool) -> np.ndarray:
        """The acceleration of each coordinate under a unit force on each, with the surfaces seated."""
        held = len(self.surfaces) - top_is_free
        reactions = self.mismatch[:held] @ self.free
        return self.free - reactions.T @ np.linalg.solve(self.chain[:held, :held], reactions)

    def factorise(self) -> None:
        """Fill in each surface's `pivot` and `coupling`, the 1/D and L of L·D·Lᵀ."""
        root = np.linalg.cholesky(self.chain)
        self.surfaces["pivot"] = np.diag(root) ** -2
        self.surfaces["coupling"][:-1] = np.diag(root, -1) / np.diag(root)[:-1]

    def stiffness(self, sticking: np.ndarray, loads: np.ndarray) -> np.ndarray:
        """From each surface's stiffness against sliding, and from its load."""
        gravity = np.abs(loads @ self._leaning)
        return self.sliding.T * sticking @ self.sliding + np.diag(np.concatenate([0 * gravity, gravity]))


def highest_rate(mobility: np.ndarray, stiffness: np.ndarray) -> float:
    """The greatest squared circular frequency."""
    return float(np.abs(np.linalg.eigvals(mobility @ stiffness)).max(initial=0.0))
