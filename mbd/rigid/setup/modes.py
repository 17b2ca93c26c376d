"""The stiffest modes of a seated bearing, which set its step."""

import math
from collections.abc import Iterator

import numpy as np

from mbd.rigid.kernels.layout import POINTS
from mbd.rigid.setup.draft import Draft

LEAST_FRICTION = 0.1  # of a bearing's greatest coefficient: a slipperier surface may still have some at breakaway
TWIST = 5  # among a body's six freedoms


class Modes:
    """With every mating point touching, and friction that sticks."""

    def __init__(self, draft: Draft, station: int) -> None:
        bounds = draft.stations.rows[station]
        own, bodies = slice(bounds["first_surface"], bounds["stop_surface"]), slice(bounds["bottom"], bounds["top"] + 1)
        surfaces, coefficients = draft.surfaces.rows[own], draft.friction_laws.rows["coefficient"][own]
        self._proportions = np.maximum(coefficients / (coefficients.max() or 1.0), LEAST_FRICTION)
        self._mobilities = np.hstack([draft.bodies.rows[key][bodies] for key in ("inverse_mass", "inverse_inertia")])
        self._springs, self._dashpots, self._grips = np.zeros((3, self._mobilities.size, self._mobilities.size))
        for surface, friction in zip(surfaces, self._proportions, strict=True):
            circles = draft.circles.rows[surface["first_circle"] : surface["stop_circle"]]
            grip = friction / surface["yield_displacement"] / (POINTS * circles["stiffness"].sum())
            for circle, (pressing, slipping) in zip(circles, _unit_springs(bounds, surface, circles), strict=True):
                self._springs += circle["stiffness"] * pressing
                self._dashpots += circle["damping"] * pressing
                self._grips += circle["stiffness"] * grip * slipping

    def seating(self) -> tuple[float, float]:
        """ω² and the damping ratio of the highest mode on the mating springs."""
        rate, drag = (_highest(each, self._mobilities) for each in (self._springs, self._dashpots))
        return rate, drag / (2 * math.sqrt(rate))

    def sliding(self) -> np.ndarray:
        """For a newton of each surface's friction, ω² of the highest mode of sticking in which nothing twists.

        It is exact while the surfaces' friction keeps its usual proportions. Otherwise the greatest is a bound. The
        inertia of seating lowers it, but a step that counts on that makes a stuck part chatter and creep.
        """
        return _highest(self._grips, self._mobilities * (np.arange(6) != TWIST)) / self._proportions


def _highest(stiffness: np.ndarray, mobilities: np.ndarray) -> float:
    return float(np.linalg.eigvalsh(stiffness * np.outer(np.sqrt(mobilities), np.sqrt(mobilities)))[-1])


def _unit_springs(station: np.void, surface: np.void, circles: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """For each circle, the stiffness matrices of unit springs at its points: along the normal, and across it."""
    own_centre = surface["apex"] + surface["facing"] * surface["radius"]
    for circle in circles:
        arms = np.column_stack([circle["x"], circle["y"], np.full(POINTS, circle["z"] - own_centre)])
        motions = np.zeros((POINTS, 3, station["top"] + 1 - station["bottom"], 6))
        for body, centre, sign in ((surface["slider"], own_centre, 1), (surface["dish"], surface["centre"], -1)):
            levers = arms + np.array([0.0, 0.0, centre])
            motions[:, :, body - station["bottom"], :3] = sign * np.eye(3)
            motions[:, :, body - station["bottom"], 3:] = sign * np.cross(levers[:, None], np.eye(3))
        depths = np.einsum("pa,pabf->pbf", arms / surface["radius"], motions).reshape(POINTS, -1)
        motions = motions.reshape(3 * POINTS, -1)
        yield depths.T @ depths, motions.T @ motions - depths.T @ depths
