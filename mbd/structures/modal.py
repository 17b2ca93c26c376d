"""Modes of a structure without its bearings, from the complex eigenvalues of its damped equations."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from mbd.structures.bridge import Bridge
from mbd.structures.building import Building
from mbd.structures.linear import LinearSystem, linear_system

DIRECTIONS = ("x", "y", "twist")


@dataclass(frozen=True, eq=False)
class Mode:
    """An overdamped mode does not swing. It appears as two, each with an infinite period."""

    period: float  # s; 2π/|λ|, which is the undamped period where damping is classical
    damping: float  # fraction of critical
    direction: str  # that holds most of its kinetic energy: x, y or twist
    shape: np.ndarray  # complex (level, 3): x, y and twist, scaled so that the greatest along `direction` is 1
    eigenvalue: complex  # λ, 1/s


def fixed_base_modes(building: Building) -> list[Mode]:
    """Longest first. Friction dampers are left out, as if slipping. A bridge's are those of its free piers."""
    if isinstance(building, Bridge):
        system = linear_system(replace(building, dampers=((0.0, 0.0),) * len(building.dampers))).without_base()
    else:
        system = linear_system(replace(building, fixed_base=True, friction_dampers=()))
    if not len(system):
        return []
    # Solved together, two equal directions would come out mixed.
    count, groups = connected_components((system.mass != 0) | (system.stiffness != 0) | (system.damping != 0))
    modes = [mode for group in range(count) for mode in _modes_of(system, np.flatnonzero(groups == group))]
    return sorted(modes, key=lambda mode: (math.isinf(mode.period), round(abs(mode.eigenvalue), 8)))


def _modes_of(system: LinearSystem, freedoms: np.ndarray) -> list[Mode]:
    mass, stiffness, damping = (
        each[np.ix_(freedoms, freedoms)] for each in (system.mass, system.stiffness, system.damping)
    )
    size, levels = len(freedoms), system.levels[..., freedoms]
    state = np.vstack([np.eye(size, 2 * size, size), -np.linalg.solve(mass, np.hstack([stiffness, damping]))])
    values, vectors = np.linalg.eig(state)
    modes = []
    for value, vector in zip(values, vectors[:size].T, strict=True):
        if value.imag >= 0:
            shape = levels @ vector
            along = int(np.argmax((levels @ (np.diag(mass) * np.abs(vector) ** 2)).sum(axis=0)))
            shape = shape / shape[np.abs(shape[:, along]).argmax(), along]
            period = 2 * math.pi / abs(value) if value.imag > 0 else math.inf
            modes.append(Mode(period, float(-value.real / abs(value)), DIRECTIONS[along], shape, complex(value)))
    return modes
