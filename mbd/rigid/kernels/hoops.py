"""The seal against other parts: a strand that would cut through a circular edge bends round it, and rubs there.

The detour adds to the strand's length, so the contact force is the gradient of the seal's own energy.
"""

import math

import numpy as np

from mbd.jit import Record, kernel, stage
from mbd.laws.friction import bouc_wen
from mbd.laws.rings import dent_at, is_broken, place_of
from mbd.laws.seal import STRANDS
from mbd.laws.vectors import NULL, Vector, add, dot, load, norm, scale, store, subtract, tangential
from mbd.rigid.kernels.bodies import push, to_body, to_world, velocity_at
from mbd.rigid.kernels.layout import NONE

ITERATIONS = 4
TINY = 1e-12  # m


@stage
def _span(seal: Record, end: int, strand: int, near: Record, far: Record) -> tuple[Vector, Vector]:
    """From where it is attached on the nearer plate, to the other plate's tip."""
    cosine, sine, radius, far_radius = seal.cosine[strand], seal.sine[strand], seal.radius[end], seal.radius[1 - end]
    start = to_world(near, (radius * cosine, radius * sine, seal.attachment[end]))
    return start, to_world(far, (far_radius * cosine, far_radius * sine, seal.tip[1 - end]))


@stage
def _plates(seal: Record, hoop: Record, bodies: np.ndarray) -> tuple[Record, Record]:
    return bodies[seal.top if hoop.end else seal.bottom], bodies[seal.bottom if hoop.end else seal.top]


@kernel
def wrap_strands(seal: Record, hoop: Record, bodies: np.ndarray, blocks: np.ndarray) -> None:
    """Find the strands that would cross the hoop's plane on its solid side, and their shortest ways round it."""
    (near, far), body, touched = _plates(seal, hoop, bodies), bodies[hoop.body], 0
    level = (0.0, 0.0, hoop.height)
    for strand in range(STRANDS):
        start, end = _span(seal, hoop.end, strand, near, far)
        start, end = subtract(to_body(body, start), level), subtract(to_body(body, end), level)
        if start[2] * end[2] >= 0.0:
            continue
        x, y, _ = add(start, scale(start[2] / (start[2] - end[2]), subtract(end, start)))
        reach, radius = math.sqrt(x * x + y * y) + TINY, hoop.radius
        if hoop.ring_block != NONE and reach > radius:
            radius = _lip_radius(blocks[hoop.ring_block].ring, radius, place_of(x, y))
        if (reach < radius) == bool(hoop.solid_inside):
            point = _shortest_way(start, end, scale(radius / reach, (x, y, 0.0)))
            detour = norm(subtract(point, start)) + norm(subtract(point, end)) - norm(subtract(end, start))
            seal.detour[strand] += detour
            store(hoop.point[strand], to_world(body, add(point, level)))
            if not (hoop.touched >> strand) & 1:
                hoop.memory[strand] = 0.0
                store(hoop.direction[strand], NULL)
            touched |= 1 << strand
    hoop.touched = touched


@kernel
def _lip_radius(ring: Record, radius: float, place: float) -> float:
    return math.inf if is_broken(ring.broken_sectors, int(place)) else radius + dent_at(ring.set, place)[0]


@kernel
def _shortest_way(start: Vector, end: Vector, point: Vector) -> Vector:
    """Newton's method, round the level circle through `point`."""
    for _ in range(ITERATIONS):
        tangent, slope, straightening, curving = (-point[1], point[0], 0.0), 0.0, 0.0, 0.0
        for anchor in (start, end):
            leg = subtract(point, anchor)
            length = norm(leg) + TINY
            along = dot(leg, tangent) / length
            slope, curving = slope + along, curving - dot(leg, point) / length
            straightening += (dot(tangent, tangent) - along * along) / length
        turn = -slope / (max(straightening + curving, 0.5 * straightening) + TINY)
        point = scale(1.0 / math.sqrt(1.0 + turn * turn), add(point, scale(turn, tangent)))
    return point


@kernel
def press_hoop(seal: Record, hoop: Record, bodies: np.ndarray, clock: Record, dt: float) -> None:
    (near, far), body = _plates(seal, hoop, bodies), bodies[hoop.body]
    for strand in range(STRANDS):
        tension = seal.tension[strand]
        if not (hoop.touched >> strand) & 1 or tension == 0.0:
            continue
        (start, end), point = _span(seal, hoop.end, strand, near, far), load(hoop.point[strand])
        first, second, chord = subtract(point, start), subtract(point, end), subtract(end, start)
        first_length, second_length = norm(first) + TINY, norm(second) + TINY
        straight = scale(tension / (norm(chord) + TINY), chord)  # which the seal's own pull has already applied
        on_start = subtract(scale(tension / first_length, first), straight)
        on_end = add(scale(tension / second_length, second), straight)
        pressure = add(on_start, on_end)

        # The rubber at the hoop moves with both plates, by the lever rule, and so both share its friction.
        share, size = first_length / (first_length + second_length), norm(pressure) + TINY
        normal = scale(1.0 / size, pressure)
        rubber = add(scale(1.0 - share, velocity_at(near, point)), scale(share, velocity_at(far, point)))
        sliding = tangential(subtract(rubber, velocity_at(body, point)), normal)
        direction, hoop.memory[strand] = bouc_wen(
            tangential(load(hoop.direction[strand]), normal),
            hoop.memory[strand],
            scale(dt / seal.yield_displacement, sliding),
        )
        store(hoop.direction[strand], direction)
        friction = scale(-seal.friction * size, direction)
        clock.friction -= dot(friction, sliding) * dt

        push(near, start, on_start, NULL)
        push(far, end, on_end, NULL)
        push(near, point, scale(1.0 - share, friction), NULL)
        push(far, point, scale(share, friction), NULL)
        push(body, point, scale(-1.0, add(pressure, friction)), NULL)
