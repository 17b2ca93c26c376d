"""The springs and dashpots between a structure's levels."""

import numpy as np

from mbd.jit import Record, kernel
from mbd.laws.vectors import Vector, add, cross, dot, load, multiply, rotate, scale, subtract, unrotate
from mbd.rigid.kernels.bodies import interact, rotation_of, to_body, to_world, velocity_at


@kernel
def add_storey_forces(storey: Record, bodies: np.ndarray, clock: Record, dt: float) -> Vector:
    """Deformation is measured in the lower level's frame, so the structure rocks as a whole without straining.

    Returns the drift.
    """
    lower, upper = bodies[storey.lower], bodies[storey.upper]
    rotation, point = rotation_of(lower), to_world(upper, load(storey.anchor))
    shift = subtract(to_body(lower, point), load(storey.rest_offset))
    shift_rate = unrotate(rotation, subtract(velocity_at(upper, point), velocity_at(lower, point)))
    p, q = lower.quaternion, upper.quaternion
    p_vector, q_vector = (p[1], p[2], p[3]), (q[1], q[2], q[3])
    turn = scale(2.0, subtract(subtract(scale(p[0], q_vector), scale(q[0], p_vector)), cross(p_vector, q_vector)))
    turn_rate = unrotate(rotation, subtract(load(upper.spin), load(lower.spin)))

    force = _resist(storey.preload, storey.stiffness, storey.damping, shift, shift_rate, clock, dt)
    couple = _resist(
        storey.turning_preload, storey.turning_stiffness, storey.turning_damping, turn, turn_rate, clock, dt
    )
    interact(lower, upper, point, rotate(rotation, force), rotate(rotation, couple))
    return shift


@kernel
def _resist(
    preload: np.ndarray,
    stiffness: np.ndarray,
    damping: np.ndarray,
    strain: Vector,
    rate: Vector,
    clock: Record,
    dt: float,
) -> Vector:
    spring, dashpot = multiply(load(stiffness), strain), multiply(load(damping), rate)
    clock.elastic += dot(load(preload), strain) + 0.5 * dot(spring, strain)
    clock.damping += dot(dashpot, rate) * dt
    return add(load(preload), add(spring, dashpot))
