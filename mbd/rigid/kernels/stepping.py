"""The step: leapfrog, with a length set by the stiffest mode of the moment."""

import math
from collections.abc import Callable

import numpy as np

from mbd.jit import Record, entry_point, kernel, stage
from mbd.laws.friction import uplift_factor
from mbd.laws.vectors import NULL, load, store
from mbd.rigid.kernels.bodies import drift, follow, kick, push, top_speed
from mbd.rigid.kernels.calming import add_seating_forces, solve_seating
from mbd.rigid.kernels.driving import add_outside_forces, prescribe_velocities
from mbd.rigid.kernels.edges import add_edge_forces
from mbd.rigid.kernels.layout import NONE, Frames, Model
from mbd.rigid.kernels.mating import add_mating_forces
from mbd.rigid.kernels.output import record_frames
from mbd.rigid.kernels.pacing import next_step
from mbd.rigid.kernels.rings import answer_loads
from mbd.rigid.kernels.storeys import add_storey_forces
from mbd.rigid.kernels.strands import add_seal_forces
from mbd.rigid.kernels.watching import feel_step, in_plan, look_round
from mbd.watch.ticks import tick_time

RUNAWAY_SPEED = 1000.0  # m/s

Advance = Callable[[Model, Frames, int, int], int]


@entry_point
def advance(model: Model, frames: Frames, first: int, stop: int) -> int:
    """Step through those ticks, and record the frames on the way. Returns the body that ran away, or NONE."""
    clock = model.clock[0]
    for tick in range(first, stop):
        dt, until, due = 0.0, tick_time(tick, clock.duration), False
        # The first tick only finds the forces at the start.
        while not due:
            if tick > 0:
                dt = begin_step(model, until)
                for body in model.bodies:
                    kick(body, clock.kick_owed + 0.5 * dt, 0.5 * dt)
                    drift(body, dt)
            end_step(model, dt)
            due = close_step(model, frames, until, dt)
        culprit = runaway(model.bodies)
        if culprit != NONE:
            return culprit
    return NONE


@stage
def begin_step(model: Model, until: float) -> float:
    """Choose a step that divides the time left to the next tick, and set the driven plates moving."""
    clock = model.clock[0]
    dt = next_step(model, until)
    if clock.implicit_share > 0.0:
        for station in model.stations:
            squared_time = clock.implicit_share * dt * dt
            clock.alarmed |= solve_seating(station, model.surfaces, model.circles, model.bodies, squared_time)
        if clock.alarmed:
            dt = next_step(model, until)
        else:
            for station in model.stations:
                add_seating_forces(station, model.surfaces, model.bodies)
    prescribe_velocities(model, dt)
    return dt


@stage
def end_step(model: Model, dt: float) -> None:
    """The free bodies have moved by dt: bring along the rest, and find the forces there."""
    clock = model.clock[0]
    clock.time, clock.steps, clock.kick_owed = clock.time + dt, clock.steps + 1, 0.5 * dt
    clock.plastic += clock.yielding
    clock.elastic = clock.gripping = clock.yielding = 0.0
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
            surface.ring_loads = 0
            add_mating_forces(surface, model.friction_laws[index], model.circles, model.bodies, clock, factor, dt)
    add_edge_forces(model, dt)
    clock.tore = False
    for index in range(len(model.surfaces)):
        surface = model.surfaces[index]
        if surface.ring_loads:
            loads = model.ring_loads[index, : surface.ring_loads]
            answer_loads(surface, model.blocks[surface.ring_block].ring, loads, model.watch.surfaces[index], clock)
    for seal in model.seals:
        model.stations[seal.station].seal_force = add_seal_forces(
            seal, model.hoops, model.bodies, model.blocks, clock, dt
        )
    for station in model.stations:
        _close_station(station, model.surfaces, model.bodies, clock, dt)
    for index in range(len(model.storeys)):
        level = model.watch.levels[1 + index]
        level.drift = max(level.drift, in_plan(add_storey_forces(model.storeys[index], model.bodies, clock, dt)))
    add_outside_forces(model, dt)


@kernel
def _close_station(station: Record, surfaces: np.ndarray, bodies: np.ndarray, clock: Record, dt: float) -> None:
    """Read a bearing's force off its top plate, and pass it up."""
    top, sink_rate, least_force = bodies[station.top], 0.0, math.inf
    for index in range(station.first_surface, station.stop_surface):
        surface = surfaces[index]
        sink_rate += surface.sink_rate
        least_force = min(least_force, surface.normal_force)
    # The contacts' dashpots suit the parts' own small masses. The top plate, or what it carries, would ring on them.
    dashpot = min(max(station.bounce_damping * sink_rate, -least_force), station.dashpot_limit * least_force)
    top.force[2] += dashpot
    clock.damping -= 0.5 * (dashpot + station.dashpot) * top.velocity[2] * dt
    station.dashpot = dashpot

    store(station.force, (-top.force[0], -top.force[1], top.force[2]))
    if top.carrier != NONE:
        push(bodies[top.carrier], load(top.position), load(top.force), load(top.torque))


@stage
def close_step(model: Model, frames: Frames, until: float, dt: float) -> bool:
    """Tell the watch, and record the frames that are nearest to this step. Returns whether the tick is reached."""
    clock = model.clock[0]
    feel_step(model)
    # Written so that a step of NaN also ends the tick.
    due = not until - clock.time > 0.25 * dt or not dt > 1e-12
    if due:
        clock.time = until
        look_round(model)
    record_frames(model, frames, clock.time + 0.5 * dt)
    return due


@kernel
def runaway(bodies: np.ndarray) -> int:
    culprit, fastest = NONE, RUNAWAY_SPEED
    for index in range(len(bodies)):
        speed = top_speed(bodies[index])
        if not speed <= fastest and bodies[index].weight > 0.0:
            culprit, fastest = index, speed
    return culprit
