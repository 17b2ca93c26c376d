"""A building on bearings: a rigid base, and rigid floors joined by flexible storeys."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from mbd.laws.vectors import Vector

GRAVITY = 9.80665  # m/s²


@dataclass(frozen=True)
class Level:
    """A rigid block. x and y are from the plan's origin; heights are above the top plates' backs."""

    name: str
    mass: float
    centre: Vector  # of mass
    inertia: Vector  # about the centre of mass
    size: Vector  # of its box, which is centred on the plan's origin
    underside: float  # height of the box


@dataclass(frozen=True)
class Storey:
    """Shear in x and y and twist between two levels, acting at the plan's origin."""

    stiffness: Vector
    damping: Vector


@dataclass(frozen=True)
class Building:
    levels: tuple[Level, ...]  # the base first; its mass includes the top plates'
    storeys: tuple[Storey, ...]  # storey i lies between levels i and i + 1
    supports: tuple[tuple[float, float], ...]  # each bearing's plan position

    @property
    def weight(self) -> float:
        return GRAVITY * sum(level.mass for level in self.levels)

    @property
    def centre(self) -> np.ndarray:
        return np.average(
            [level.centre for level in self.levels], axis=0, weights=[level.mass for level in self.levels]
        )

    def static_loads(self) -> np.ndarray:
        """Each bearing's share of the weight, for a rigid base on equal springs."""
        equilibrium = np.vstack([np.ones(len(self.supports)), np.transpose(self.supports)])
        return np.linalg.lstsq(equilibrium, self.weight * np.array([1.0, *self.centre[:2]]), rcond=None)[0]

    def matrices(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Mass, stiffness and damping of the free building: x, y and twist at each level's centre of mass."""
        mass = np.diag(np.ravel([(level.mass, level.mass, level.inertia[2]) for level in self.levels]))
        at_origin = np.zeros((len(self.levels), 3, len(mass)))
        for i, level in enumerate(self.levels):
            x, y, _ = level.centre
            at_origin[i, :, 3 * i : 3 * i + 3] = np.array([[1, 0, y], [0, 1, -x], [0, 0, 1]])
        stiffness, damping = np.zeros((2, *mass.shape))
        for storey, drift in zip(self.storeys, np.diff(at_origin, axis=0), strict=True):
            stiffness += drift.T @ np.diag(storey.stiffness) @ drift
            damping += drift.T @ np.diag(storey.damping) @ drift
        return mass, stiffness, damping

    def drawing(self) -> list[dict[str, Any]]:
        """Each level's box, placed from its centre of mass."""
        return [
            {
                "name": level.name,
                "size": list(level.size),
                "offset": np.subtract((0, 0, level.underside + level.size[2] / 2), level.centre).tolist(),
                "storey": index > 0,
            }
            for index, level in enumerate(self.levels)
        ]
