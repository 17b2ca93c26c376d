"""A bridge: a deck that is rigid in plan, on bearings that stand on flexible piers or on rigid abutments."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from mbd.structures.building import Building, Pair

PIER_SLENDERNESS = 5.0  # height over width, for drawing only


@dataclass(frozen=True)
class Pier:
    """A uniform cantilever."""

    height: float
    stiffness: Pair  # 3EI/h³, in x and in y
    mass: float
    cap_mass: float
    damping: float  # fraction of critical

    def matrices(self, axis: int, rotates: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
        """Mass, stiffness, damping and ground inertia, for the top's displacement and, if it `rotates`, its slope."""
        h, k = self.height, self.stiffness[axis]
        if not rotates:
            m = self.mass / 2 + self.cap_mass
            return np.array([[m]]), np.array([[k]]), np.array([[2 * self.damping * math.sqrt(k * m)]]), np.array([m])
        cap = np.array([self.cap_mass, 0.0])
        mass = self.mass / 420 * np.array([[156, -22 * h], [-22 * h, 4 * h * h]]) + np.diag(cap)
        stiffness = k * np.array([[4, -2 * h], [-2 * h, 4 * h * h / 3]])
        rates = np.sqrt(np.linalg.eigvals(np.linalg.solve(mass, stiffness)).real)
        damping = 2 * self.damping * (rates.prod() * mass + stiffness) / rates.sum()
        return mass, stiffness, damping, self.mass * np.array([1 / 2, -h / 12]) + cap


@dataclass(frozen=True)
class Bridge(Building):
    """Its one level is the deck, and `shares` are the bearings' loads."""

    piers: tuple[Pier | None, ...] = ()  # for each support
    dampers: tuple[Pair, ...] = ()  # viscous, across each bearing
    pier_model: str = "rotation"  # or "spring" or "moment"

    @property
    def depth(self) -> float:
        """From the bearings down to the ground, for drawing."""
        return max((pier.height for pier in self.piers if pier), default=self.levels[0].size[2])

    def static_loads(self) -> np.ndarray:
        return np.array(self.shares)

    def beyond_rigid_bodies(self) -> str | None:
        return 'type = "bridge"'

    def drawing(self) -> list[dict[str, Any]]:
        """The deck, and then each support, placed from its top."""
        side, deck = self.depth / PIER_SLENDERNESS, self.levels[0]
        return super().drawing() + [
            {
                "name": f"{'pier' if pier else 'abutment'} {number}",
                "size": [1.5 * side, 1.5 * side if pier else deck.size[1], self.depth],
                "offset": [0.0, 0.0, -self.depth / 2],
                "storey": False,
            }
            for number, pier in enumerate(self.piers, start=1)
        ]
