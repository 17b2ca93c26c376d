"""The springs and dashpots between a structure's levels."""

import numpy as np

from mbd.jit import Record, kernel
from mbd.laws.vectors import add, cross, dot, load, multiply, rotate, scale, subtract, unrotate
from mbd.rigid.bodies import interact, rotation_of, to_body, velocity_at


@kernel
def add_storey_forces(storey: Record, bodies: np.ndarray, clock: Record, dt: float) -> None:
    """Deformation is measured in the lower level's frame, so the structure rocks as a whole without straining."""
    lower, upper = bodies[storey.lower], bodies[storey.upper]
    rotation, point = rotation_of(lower), load(upper.position)
    shift = subtract(to_body(lower, point), load(storey.rest_offset))
    shift_rate = unrotate(rotation, subtract(load(upper.velocity), velocity_at(lower, point)))
    p, q = lower.quaternion, upper.quaternion
    p_vector, q_vector = (p[1], p[2], p[3]), (q[1], q[2], q[3])
    turn = scale(2.0, subtract(subtract(scale(p[0], q_vector), scale(q[0], p_vector)), cross(p_vector, q_vector)))
    turn_rate = unrotate(rotation, subtract(load(upper.spin), load(lower.spin)))

    spring, dashpot = multiply(load(storey.stiffness), shift), multiply(load(storey.damping), shift_rate)
    turning_spring = multiply(load(storey.turning_stiffness), turn)
    turning_dashpot = multiply(load(storey.turning_damping), turn_rate)
    interact(
        lower,
        upper,
        point,
        rotate(rotation, add(spring, dashpot)),
        rotate(rotation, add(turning_spring, turning_dashpot)),
    )
    clock.elastic += 0.5 * (dot(spring, shift) + dot(turning_spring, turn))
    clock.damping += (dot(dashpot, shift_rate) + dot(turning_dashpot, turn_rate)) * dt
