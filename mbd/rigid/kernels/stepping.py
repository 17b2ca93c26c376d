"""The step: leapfrog, with a length set by the stiffest mode of the moment."""

import math
from collections.abc import Callable

import numpy as np

from mbd.jit import Record, entry_point, kernel, stage
from mbd.laws.friction import uplift_factor
from mbd.laws.vectors import NULL, load, norm, store
from mbd.rigid.kernels.bodies import drift, follow, kick, push, top_speed
from mbd.rigid.kernels.driving import add_outside_forces, prescribe_velocities
from mbd.rigid.kernels.edges import add_edge_forces
from mbd.rigid.kernels.layout import NONE, Frames, Model
from mbd.rigid.kernels.mating import add_mating_forces
from mbd.rigid.kernels.output import displacement_of, record_frame
from mbd.rigid.kernels.storeys import add_storey_forces
from mbd.rigid.kernels.strands import add_seal_forces

SAFETY = 0.9  # share of the longest stable step
EDGE_MARGIN = 2.0  # on the ω² of one body's edge contacts, since the other body may move as much
APPROACH_MARGIN = 6.0  # a step then closes about a quarter of a sink
APPROACH_LIMIT = 15.0  # on the seated ω², so that a part thrown clear cannot stall the run
RATE_MEMORY = 0.998  # a step that regrew at once would pump energy into a bouncing contact
RUNAWAY_SPEED = 1000.0  # m/s

Advance = Callable[[Model, Frames, int, int], int]


@entry_point
def advance(model: Model, frames: Frames, first: int, stop: int) -> int:
    """Fill in those frames. Returns the body that ran away, or NONE."""
    clock = model.clock[0]
    for frame in range(first, stop):
        dt, until = 0.0, frames.time[frame]
        # The first pass of the first frame only finds the forces at the start.
        while True:
            if frame > 0:
                dt = begin_step(model, until)
                for body in model.bodies:
                    kick(body, clock.kick_owed + 0.5 * dt, 0.5 * dt)
                    drift(body, dt)
            end_step(model, dt)
            if is_due(clock, until, dt):
                break
        culprit = close_frame(model, frames, frame)
        if culprit != NONE:
            return culprit
    return NONE


@stage
def begin_step(model: Model, until: float) -> float:
    """Choose a step that divides the time left to the next frame, and set the driven plates moving."""
    clock = model.clock[0]
    clock.rate = max(_stiffest_rate(model), RATE_MEMORY * clock.rate)
    ratio = clock.seated_damping
    longest = clock.step_factor * SAFETY * 2.0 * (math.sqrt(1.0 + ratio * ratio) - ratio) / math.sqrt(clock.rate)
    left = until - clock.time
    dt = left / np.ceil(left / longest)
    prescribe_velocities(model, dt)
    return dt


@stage
def _stiffest_rate(model: Model) -> float:
    """Sticking friction stiffens with the load, and a fast approach must not skip its contact's first sink.

    A landing therefore shortens the step by itself.
    """
    clock = model.clock[0]
    friction = closing_speed = edges = 0.0
    for surface in model.surfaces:
        friction = max(friction, surface.coefficient * surface.normal_force * surface.friction_rate)
        closing_speed = max(closing_speed, surface.closing_speed)
    for body in model.bodies:
        edges = max(edges, body.edge_rate)
    approach = min((APPROACH_MARGIN * closing_speed / clock.sink) ** 2, APPROACH_LIMIT * clock.seated_rate)
    return clock.seated_rate + friction + approach + EDGE_MARGIN * edges


@stage
def end_step(model: Model, dt: float) -> None:
    """The free bodies have moved by dt: bring along the rest, and find the forces there."""
    clock = model.clock[0]
    clock.time, clock.steps, clock.kick_owed, clock.elastic = clock.time + dt, clock.steps + 1, 0.5 * dt, 0.0
    for body in model.bodies:
        if body.carrier != NONE:
            follow(body, model.bodies[body.carrier])
        body.travel += top_speed(body) * dt
        store(body.force, NULL)
        store(body.torque, NULL)
        body.edge_force = body.edge_rate = 0.0
    for station in model.stations:
        factor = uplift_factor(station.uplift_multiplier, station.force[2], station.usual_load)
        for index in range(station.first_surface, station.stop_surface):
            surface = model.surfaces[index]
            store(surface.ring_force, NULL)
            add_mating_forces(surface, model.friction_laws[index], model.circles, model.bodies, clock, factor, dt)
    add_edge_forces(model, dt)
    for seal in model.seals:
        model.stations[seal.station].seal_force = add_seal_forces(seal, model.bodies)
    for station in model.stations:
        _close_station(station, model.surfaces, model.bodies, clock, dt)
    for storey in model.storeys:
        add_storey_forces(storey, model.bodies, clock, dt)
    add_outside_forces(model, dt)


@kernel
def _close_station(station: Record, surfaces: np.ndarray, bodies: np.ndarray, clock: Record, dt: float) -> None:
    """Read a bearing's force off its top plate, keep its peaks, and pass the force up."""
    top, sink_rate, least_force = bodies[station.top], 0.0, math.inf
    for index in range(station.first_surface, station.stop_surface):
        surface = surfaces[index]
        surface.peak_ring_force = max(surface.peak_ring_force, norm(load(surface.ring_force)))
        sink_rate += surface.sink_rate
        least_force = min(least_force, surface.normal_force)
    # The contacts' dashpots suit the parts' own small masses. The top plate, or what it carries, would ring on them.
    dashpot = min(max(station.bounce_damping * sink_rate, -least_force), least_force)
    top.force[2] += dashpot
    clock.damping -= dashpot * top.velocity[2] * dt

    store(station.force, (-top.force[0], -top.force[1], top.force[2]))
    x, y, _ = displacement_of(station, bodies)
    station.peak_displacement = max(station.peak_displacement, norm((x, y, 0.0)))
    station.peak_force = max(station.peak_force, norm((top.force[0], top.force[1], 0.0)))
    if top.carrier != NONE:
        push(bodies[top.carrier], load(top.position), load(top.force), load(top.torque))


@kernel
def is_due(clock: Record, until: float, dt: float) -> bool:
    """Written so that a step of NaN also ends the frame."""
    return not until - clock.time > 0.25 * dt or not dt > 1e-12


@kernel
def close_frame(model: Model, frames: Frames, frame: int) -> int:
    """Bring the velocities level with the positions and record them. Returns the body that ran away, or NONE."""
    clock = model.clock[0]
    culprit, fastest = NONE, RUNAWAY_SPEED
    for index in range(len(model.bodies)):
        body = model.bodies[index]
        kick(body, clock.kick_owed, 0.0)
        speed = top_speed(body)
        if not speed <= fastest and body.weight > 0.0:
            culprit, fastest = index, speed
    clock.time, clock.kick_owed = frames.time[frame], 0.0
    record_frame(model, frames, frame)
    return culprit
