"""Friction: force = μ·N·Z, with a coefficient μ for each surface and a Bouc-Wen direction Z for each point."""

from dataclasses import dataclass

import numpy as np

from mbd.geometry.stack import Surface
from mbd.jit import Record, kernel
from mbd.laws.vectors import Vector, add, dot, norm, scale

# Below this share of its usual load, a bearing's friction blends towards its value in uplift.
UPLIFT_LOAD_SHARE = 0.1


@dataclass(frozen=True)
class Friction:
    """One surface's law."""

    coefficient: float  # true interface value


FRICTION = np.dtype([("coefficient", "f8")], align=True)
"""A surface's law and its history."""


def friction_record(friction: Friction, surface: Surface) -> np.void:
    record = np.zeros(1, FRICTION)[0]
    record["coefficient"] = friction.coefficient
    return record


@kernel
def advance_coefficient(law: Record, load: float, speed: float, offset: float, dt: float) -> float:
    """Advance a surface's history by dt, and return its coefficient.

    `load` is the whole surface's normal force; `speed` and `offset` are the slider's, on its dish.
    """
    return law.coefficient


@kernel
def uplift_factor(multiplier: float, load: float, usual_load: float) -> float:
    """Friction rises by `multiplier` as the load comes off, because the pressure all but vanishes."""
    return 1.0 + (multiplier - 1.0) * max(0.0, 1.0 - max(load, 0.0) / (UPLIFT_LOAD_SHARE * usual_load))


@kernel
def bouc_wen(z: Vector, slip: Vector) -> Vector:
    """Z after a slip, given in yield displacements. Stable for any step, and |Z| never exceeds 1."""
    trial = add(z, slip)
    return scale(1.0 / max(1.0 + max(0.0, dot(z, slip)), norm(trial)), trial)
