"""Drifts and shears of a building's levels, whichever model moved them."""

from typing import Any

import numpy as np
import xarray as xr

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


def level_peaks(data: xr.Dataset) -> list[dict[str, Any]]:
    """Horizontal resultants, at the output frames."""
    names = {"peak_drift": "drift", "peak_shear": "level_shear", "peak_acceleration": "structure_acceleration"}
    peaks = {key: np.linalg.norm(data[name].values[..., :2], axis=-1).max(axis=0) for key, name in names.items()}
    return [
        {"name": str(name), **{key: float(values[level]) for key, values in peaks.items()}}
        for level, name in enumerate(data["level"].values)
    ]
