"""Telling the watch what the bodies feel at every step, and where they are at every tick."""

import numpy as np

from mbd.jit import Record, kernel, stage
from mbd.laws.vectors import NULL, Vector, add, load, scale, store, subtract
from mbd.rigid.kernels.bodies import absolute_acceleration, axis_of, kinetic_energy
from mbd.rigid.kernels.layout import Model
from mbd.rigid.kernels.strands import seal_energy
from mbd.watch.forces import feel_load, feel_shear, feel_surface, feel_uplift
from mbd.watch.ledger import Terms, audit
from mbd.watch.poses import look


@kernel
def displacement_of(station: Record, bodies: np.ndarray) -> Vector:
    offset = subtract(load(bodies[station.top].position), load(bodies[station.bottom].position))
    return subtract(offset, load(station.rest_offset))


@kernel
def in_plan(vector: Vector) -> float:
    """The square of its horizontal resultant."""
    return vector[0] * vector[0] + vector[1] * vector[1]


@stage
def feel_step(model: Model) -> None:
    watch, time = model.watch, model.clock[0].time
    for rig in model.rigs:
        feel_uplift(watch.bearings[0], rig.uplift)
    for number in range(len(model.stations)):
        station = model.stations[number]
        closing_speed = model.bodies[station.bottom].velocity[2] - model.bodies[station.top].velocity[2]
        for index in range(station.first_surface, station.stop_surface):
            feel_surface(watch.surfaces[index], model.surfaces[index].normal_force)
        feel_shear(
            watch.bearings[number], in_plan(displacement_of(station, model.bodies)), in_plan(load(station.force))
        )
        feel_load(watch.bearings[number], watch.log[number], time, station.force[2], closing_speed)
    shear = NULL
    for index in range(len(watch.levels) - 1, -1, -1):
        level, body = watch.levels[index], model.bodies[len(model.bodies) - len(watch.levels) + index]
        acceleration = absolute_acceleration(body)
        shear = add(shear, scale(body.mass[0], acceleration))
        level.shear, level.acceleration = (
            max(level.shear, in_plan(shear)),
            max(level.acceleration, in_plan(acceleration)),
        )


@stage
def look_round(model: Model) -> None:
    watch, clock = model.watch, model.clock[0]
    for index in range(len(watch.parts)):
        part, body = watch.parts[index], model.bodies[1 + index]
        store(part.position, load(body.position))
        store(part.axis, axis_of(body))
        part.held = body.edge_force > 0.0
    for index in range(len(watch.bearings)):
        look(watch.bearings[index], watch.surfaces, watch.parts, watch.log[index], clock.time)
    audit(watch.ledger[0], energy_terms(model.bodies, model.seals, clock))


@kernel
def energy_terms(bodies: np.ndarray, seals: np.ndarray, clock: Record) -> Terms:
    kinetic, potential, elastic = 0.0, 0.0, clock.elastic + clock.gripping
    for body in bodies:
        kinetic += kinetic_energy(body, clock.kick_owed)
        potential += body.weight * body.position[2]
    for seal in seals:
        elastic += seal_energy(seal)
    friction = clock.friction - clock.gripping
    return clock.work_in, kinetic, potential, elastic, friction, clock.damping, clock.fracture, clock.plastic
