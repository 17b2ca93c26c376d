"""The linear structure that the bearings join. It moves their plates, and takes the forces on them."""

import numpy as np

from mbd.fullcontact.planar import inner, times
from mbd.jit import Record, stage


@stage
def add_structure_forces(
    freedoms: np.ndarray, couplings: np.ndarray, attachments: np.ndarray, parts: np.ndarray, clock: Record
) -> None:
    for freedom in freedoms:
        freedom.force, freedom.drag, freedom.acceleration = -inner(freedom.inertia, clock.ground), 0.0, 0.0
    for coupling in couplings:
        loaded, moved = freedoms[coupling.row], freedoms[coupling.column]
        drag = coupling.damping * moved.velocity
        loaded.force -= coupling.stiffness * moved.position + drag
        loaded.drag += drag
    for attachment in attachments:
        plate = parts[attachment.bearing, attachment.part]
        freedoms[attachment.freedom].force += inner(attachment.shift, plate.force) + inner(
            attachment.lever, plate.moment
        )


@stage
def accelerate_structure(freedoms: np.ndarray, inertias: np.ndarray) -> None:
    for inertia in inertias:
        freedoms[inertia.row].acceleration += inertia.mobility * freedoms[inertia.column].force


@stage
def kick_structure(freedoms: np.ndarray, attachments: np.ndarray, parts: np.ndarray, clock: Record) -> None:
    kick, ground, power_in, power_damped = clock.kick, clock.ground, 0.0, 0.0
    for attachment in attachments:
        plate, freedom = parts[attachment.bearing, attachment.part], freedoms[attachment.freedom]
        plate.velocity += times(kick * freedom.acceleration, attachment.shift)
        plate.spin += times(kick * freedom.acceleration, attachment.turn)
        # A moment that is passed on to a plate that does not turn does work from outside the model.
        power_in += inner(attachment.lever - attachment.turn, plate.moment) * freedom.velocity
    for freedom in freedoms:
        freedom.velocity += kick * freedom.acceleration
        velocity = present_velocity(freedom, clock)
        power_in -= inner(freedom.inertia, ground) * velocity
        power_damped += freedom.drag * velocity
    clock.power_in += power_in
    clock.power_damped += power_damped


@stage
def present_velocity(freedom: Record, clock: Record) -> float:
    return freedom.velocity - 0.5 * clock.dt * freedom.acceleration
