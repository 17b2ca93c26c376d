"""Copying the state into an output frame."""

from mbd.jit import Record, kernel, stage
from mbd.laws.vectors import load, rotate, scale, store
from mbd.rigid.kernels.bodies import absolute_acceleration, motion_after, rotation_of
from mbd.rigid.kernels.layout import Frames, Model
from mbd.rigid.kernels.watching import displacement_of, energy_terms


@stage
def record_frames(model: Model, frames: Frames, until: float) -> None:
    """All that are due by then, from the present state. It changes nothing that the next step depends on."""
    clock = model.clock[0]
    while clock.frames < len(frames.time) and frames.time[clock.frames] <= until:
        _record_frame(model, frames, clock.frames)
        clock.frames += 1


@kernel
def _record_frame(model: Model, frames: Frames, frame: int) -> None:
    clock, parts = model.clock[0], frames.parts.shape[1]
    frames.lag[frame] = frames.time[frame] - clock.time
    for index in range(parts):
        _record_part(model.bodies[1 + index], frames.parts[frame, index], clock.kick_owed)
    for index in range(frames.levels.shape[1]):
        _record_level(model.bodies[1 + parts + index], frames.levels[frame, index], clock.kick_owed)
    for index in range(len(model.surfaces)):
        surface, out = model.surfaces[index], frames.surfaces[frame, index]
        ring, heat = model.blocks[surface.ring_block].ring, model.friction_laws[index].heat
        _record_surface(surface, model.bodies[surface.slider], out)
        out.broken_sectors, out.yielded_sectors = ring.broken_sectors, ring.yielded_sectors
        out.ring_set, out.ring_crush = ring.greatest_set, ring.greatest_crush
        out.temperature, out.heat_flux = heat.temperature, heat.flux
    for index in range(len(model.stations)):
        station, out = model.stations[index], frames.stations[frame, index]
        store(out.displacement, displacement_of(station, model.bodies))
        store(out.force, load(station.force))
        out.seal_force = station.seal_force
    terms = energy_terms(model.bodies, model.seals, clock)
    for index in range(len(terms)):
        frames.energy[frame, index] = terms[index]


@kernel
def _record_part(body: Record, out: Record, kick_owed: float) -> None:
    velocity, spin, _ = motion_after(body, kick_owed, 0.0)
    store(out.position, load(body.position))
    store(out.part_velocity, velocity)
    store(out.part_spin, spin)
    for i in range(4):
        out.orientation[i] = body.quaternion[i]
    out.edge_force = body.edge_force


@kernel
def _record_level(body: Record, out: Record, kick_owed: float) -> None:
    store(out.structure_position, load(body.position))
    store(out.structure_velocity, motion_after(body, kick_owed, 0.0)[0])
    store(out.structure_acceleration, absolute_acceleration(body))
    for i in range(4):
        out.structure_orientation[i] = body.quaternion[i]


@kernel
def _record_surface(surface: Record, slider: Record, out: Record) -> None:
    rotation = rotation_of(slider)
    out.normal_force, out.friction_coefficient = surface.normal_force, surface.coefficient
    store(out.friction_force, rotate(rotation, scale(-surface.facing, load(surface.friction_force))))
    store(out.resultant, rotate(rotation, (surface.resultant[0], surface.resultant[1], 0.0)))
    out.ring_force, surface.peak_ring_force = surface.peak_ring_force, 0.0
    out.ring_top_force, surface.peak_ring_top_force = surface.peak_ring_top_force, 0.0
