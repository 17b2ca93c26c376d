"""Drifts and shears of a building's levels, whichever model moved them."""

import numpy as np

from mbd.results.kinematics import rotation_matrices
from mbd.structures.building import Building


def level_histories(building: Building, recorded: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Drift is taken at the plan's origin and in the lower level's frame, so that rocking is no drift."""
    rotation = rotation_matrices(recorded["structure_orientation"])
    to_origin = np.array([level.centre for level in building.levels]) * (-1, -1, 0)
    origins = recorded["structure_position"] + np.einsum("tlij,lj->tli", rotation, to_origin)
    drift, shear = np.zeros((2, *origins.shape))
    drift[:, 1:, :2] = np.einsum("tlij,tli->tlj", rotation[:, :-1, :, :2], np.diff(origins, axis=1))
    inertia = building.matrices()[0][::3, ::3] @ recorded["structure_acceleration"][..., :2]
    shear[..., :2] = -np.cumsum(inertia[:, ::-1], axis=1)[:, ::-1]
    return {"drift": drift, "level_shear": shear}
