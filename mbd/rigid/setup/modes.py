"""The stiffest modes of a seated bearing, which set its step."""

import math
from collections.abc import Iterator

import numpy as np

from mbd.rigid.kernels.layout import POINTS
from mbd.rigid.setup.draft import Draft

LEAST_FRICTION = 0.1  # of a bearing's greatest coefficient: a slipperier surface may still have some at breakaway
TWIST = 5  # among a body's six freedoms


def stiffest_mode(draft: Draft, station: int) -> tuple[float, float]:
    """ω² and the damping ratio of a bearing's highest mode, with every mating point touching."""
    mobilities = _mobilities(draft, station)
    springs, dashpots = np.zeros((2, mobilities.size, mobilities.size))
    for _, circle, pressing, _ in _circles(draft, station):
        springs += circle["stiffness"] * pressing
        dashpots += circle["damping"] * pressing
    rate, drag = _highest(springs, mobilities), _highest(dashpots, mobilities)
    return rate, drag / (2 * math.sqrt(rate))


def sliding_rates(draft: Draft, station: int) -> np.ndarray:
    """For each surface, ω² for each newton of its friction, of the highest mode of sticking in which nothing twists.

    It is exact while all the surfaces' friction keeps its usual proportions. Otherwise the greatest is a bound.
    """
    bounds, mobilities = draft.stations.rows[station], _mobilities(draft, station)
    own = slice(bounds["first_surface"], bounds["stop_surface"])
    surfaces, usual = draft.surfaces.rows[own], draft.friction_laws.rows["coefficient"][own]
    usual = np.maximum(usual / usual.max(), LEAST_FRICTION) if usual.any() else np.ones(len(usual))
    springs, stiffnesses = np.zeros((len(surfaces), mobilities.size, mobilities.size)), np.zeros(len(surfaces))
    for index, circle, _, slipping in _circles(draft, station):
        springs[index] += circle["stiffness"] * slipping
        stiffnesses[index] += circle["stiffness"] * POINTS
    mobilities[:, TWIST] = 0.0
    return _highest(np.tensordot(usual / surfaces["yield_displacement"] / stiffnesses, springs, 1), mobilities) / usual


def _mobilities(draft: Draft, station: int) -> np.ndarray:
    """(body, freedom)."""
    bodies = draft.bodies.rows[draft.stations.rows["bottom"][station] : draft.stations.rows["top"][station] + 1]
    return np.hstack([bodies["inverse_mass"], bodies["inverse_inertia"]])


def _highest(matrix: np.ndarray, mobilities: np.ndarray) -> float:
    scales = np.sqrt(mobilities).ravel()
    return float(np.linalg.eigvalsh(matrix * np.outer(scales, scales))[-1])


def _circles(draft: Draft, station: int) -> Iterator[tuple[int, np.void, np.ndarray, np.ndarray]]:
    """Each with its surface, and the stiffness matrices of unit springs at its points: along the normal, and across."""
    bounds = draft.stations.rows[station]
    count = bounds["top"] + 1 - bounds["bottom"]
    for index, surface in enumerate(draft.surfaces.rows[bounds["first_surface"] : bounds["stop_surface"]]):
        own_centre = surface["apex"] + surface["facing"] * surface["radius"]
        for circle in draft.circles.rows[surface["first_circle"] : surface["stop_circle"]]:
            arms = np.column_stack([circle["x"], circle["y"], np.full(POINTS, circle["z"] - own_centre)])
            motions = np.zeros((POINTS, 3, count, 6))
            for body, centre, sign in ((surface["slider"], own_centre, 1), (surface["dish"], surface["centre"], -1)):
                levers = arms + np.array([0.0, 0.0, centre])
                motions[:, :, body - bounds["bottom"], :3] = sign * np.eye(3)
                motions[:, :, body - bounds["bottom"], 3:] = sign * np.cross(levers[:, None], np.eye(3))
            depths = np.einsum("pa,pabf->pbf", arms / surface["radius"], motions).reshape(POINTS, -1)
            motions = motions.reshape(3 * POINTS, -1)
            yield index, circle, depths.T @ depths, motions.T @ motions - depths.T @ depths
