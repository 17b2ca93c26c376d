"""Copying the state into an output frame."""

import numpy as np

from mbd.jit import Record, kernel
from mbd.laws.vectors import Vector, load, rotate, scale, store, subtract
from mbd.rigid.kernels.bodies import kinetic_energy, rotation_of
from mbd.rigid.kernels.layout import Frames, Model
from mbd.rigid.kernels.strands import seal_energy


@kernel
def displacement_of(station: Record, bodies: np.ndarray) -> Vector:
    offset = subtract(load(bodies[station.top].position), load(bodies[station.bottom].position))
    return subtract(offset, load(station.rest_offset))


@kernel
def record_frame(model: Model, frames: Frames, frame: int) -> None:
    parts = frames.parts.shape[1]
    for index in range(parts):
        _record_part(model.bodies[1 + index], frames.parts[frame, index])
    for index in range(frames.levels.shape[1]):
        _record_level(model.bodies[1 + parts + index], frames.levels[frame, index])
    for index in range(len(model.surfaces)):
        surface, out = model.surfaces[index], frames.surfaces[frame, index]
        _record_surface(surface, model.bodies[surface.slider], out)
        out.broken_sectors = model.blocks[surface.ring_block].broken_sectors
        out.temperature, out.heat_flux = (
            model.friction_laws[index].heat.temperature,
            model.friction_laws[index].heat.flux,
        )
    for index in range(len(model.stations)):
        station, out = model.stations[index], frames.stations[frame, index]
        store(out.displacement, displacement_of(station, model.bodies))
        store(out.force, load(station.force))
        out.seal_force = station.seal_force
    _record_energy(model, frames.energy[frame])


@kernel
def _record_part(body: Record, out: Record) -> None:
    store(out.position, load(body.position))
    store(out.part_velocity, load(body.velocity))
    store(out.part_spin, load(body.spin))
    for i in range(4):
        out.orientation[i] = body.quaternion[i]
    out.edge_force = body.edge_force


@kernel
def _record_level(body: Record, out: Record) -> None:
    store(out.structure_position, load(body.position))
    store(out.structure_velocity, load(body.velocity))
    # Taking off the ground's inertial force leaves the absolute acceleration.
    store(out.structure_acceleration, scale(body.inverse_mass[0], subtract(load(body.force), load(body.applied_force))))
    for i in range(4):
        out.structure_orientation[i] = body.quaternion[i]


@kernel
def _record_surface(surface: Record, slider: Record, out: Record) -> None:
    rotation = rotation_of(slider)
    out.normal_force, out.friction_coefficient = surface.normal_force, surface.coefficient
    store(out.friction_force, rotate(rotation, scale(-surface.facing, load(surface.friction_force))))
    store(out.resultant, rotate(rotation, (surface.resultant[0], surface.resultant[1], 0.0)))
    out.ring_force, surface.peak_ring_force = surface.peak_ring_force, 0.0


@kernel
def _record_energy(model: Model, out: np.ndarray) -> None:
    """In the order of ENERGY_TERMS."""
    clock = model.clock[0]
    kinetic, potential, elastic = 0.0, 0.0, clock.elastic
    for body in model.bodies:
        kinetic += kinetic_energy(body)
        potential += body.weight * body.position[2]
    for seal in model.seals:
        elastic += seal_energy(seal)
    out[0], out[1], out[2], out[3] = clock.work_in, kinetic, potential, elastic
    out[4], out[5], out[6] = clock.friction, clock.damping, clock.fracture
