"""Every contact other than between mating faces: rings, lips, sides, loose parts and the table.

The broad phase is conservative advancement. A probe that is a gap away from its block sleeps until the two
bodies together have travelled that far.
"""

import math

import numpy as np

from mbd.jit import Record, kernel, stage
from mbd.laws.contact import RING_WEDGE, normal_force
from mbd.laws.friction import bouc_wen
from mbd.laws.vectors import (
    NULL,
    Vector,
    accumulate,
    add,
    dot,
    load,
    norm,
    rotate,
    scale,
    store,
    subtract,
    tangential,
    unrotate,
)
from mbd.results.variables import RING_SECTORS
from mbd.rigid.kernels.bodies import axis_of, interact, mobility, rotation_of, to_body, to_world, velocity_at
from mbd.rigid.kernels.deepest import Deepest, deepest_on_arc, deepest_on_cap
from mbd.rigid.kernels.faces import SECTOR_ANGLE, is_broken, sector_of
from mbd.rigid.kernels.layout import ARC, NONE, Model

SIDEWAYS_SHARE = 0.3  # a force nearer than this to a ring's axis rests on its top
HALF_WEDGE_SECTORS = round(RING_WEDGE / 2 / SECTOR_ANGLE)


@stage
def add_edge_forces(model: Model, dt: float) -> None:
    for pair in model.pairs:
        travel = model.bodies[pair.body].travel + model.bodies[pair.other].travel
        if travel >= pair.next_scan:
            _scan(model, pair, travel, dt)
            continue
        for slot in range(pair.first_probe, pair.first_probe + pair.near_count):
            if travel >= model.due[model.near[slot]]:
                _wake(model, pair, model.near[slot], travel, dt)


@stage
def _scan(model: Model, pair: Record, travel: float, dt: float) -> None:
    """Test all the probes that are due within a skin's travel, and list those that still are."""
    horizon, next_scan, slot = travel + pair.skin, math.inf, pair.first_probe
    for index in range(pair.first_probe, pair.stop_probe):
        if model.due[index] <= horizon:
            _wake(model, pair, index, travel, dt)
        if model.due[index] <= horizon:
            model.near[slot] = index
            slot += 1
        else:
            next_scan = min(next_scan, model.due[index])
    pair.near_count = slot - pair.first_probe
    pair.next_scan = min(next_scan, horizon) if pair.near_count else next_scan


@stage
def _wake(model: Model, pair: Record, index: int, travel: float, dt: float) -> None:
    gap = _test(model.probes[index], pair, model.bodies, model.blocks, model.surfaces, model.clock[0], dt)
    model.due[index] = travel + gap


@kernel
def _test(
    probe: Record, pair: Record, bodies: np.ndarray, blocks: np.ndarray, surfaces: np.ndarray, clock: Record, dt: float
) -> float:
    """Apply the probe's contact, if it has one. Returns its gap."""
    body, other = bodies[pair.body], bodies[pair.other]
    depth, point, gradient = _deepest(probe, body, other, blocks[probe.block])
    if depth > 0.0 and dot(gradient, gradient) > 0.0:
        point, gradient = to_world(other, point), rotate(rotation_of(other), gradient)
        if probe.own_ring == NONE or not _is_gone(blocks[surfaces[probe.own_ring].ring_block], body, point):
            force = _press(probe, pair, body, other, (depth, point, gradient), clock, dt)
            energy = 0.5 * probe.stiffness * depth * depth
            broke = probe.own_ring != NONE and _load_ring(surfaces[probe.own_ring], blocks, body, point, force)
            if probe.other_ring != NONE:
                broke |= _load_ring(surfaces[probe.other_ring], blocks, other, point, scale(-1.0, force))
            clock.fracture += energy if broke else 0.0
            clock.elastic += 0.0 if broke else energy
            return 0.0
    probe.touching, probe.dashpot, probe.memory = False, 0.0, 0.0
    store(probe.direction, NULL)
    return max(0.0, -depth)


@kernel
def _deepest(probe: Record, body: Record, other: Record, block: Record) -> Deepest:
    centre, middle = to_body(other, to_world(body, load(probe.centre))), load(probe.middle)
    if probe.kind == ARC:
        spoke, quarter_on = scale(probe.radius, middle), scale(probe.radius, (-middle[1], middle[0], 0.0))
        return deepest_on_arc(block, probe, (centre, _carry(body, other, spoke), _carry(body, other, quarter_on)))
    return deepest_on_cap(block, probe, centre, _carry(body, other, middle))


@kernel
def _carry(body: Record, other: Record, vector: Vector) -> Vector:
    """From one body's axes to the other's."""
    return unrotate(rotation_of(other), rotate(rotation_of(body), vector))


@kernel
def _press(
    probe: Record, pair: Record, body: Record, other: Record, where: Deepest, clock: Record, dt: float
) -> Vector:
    """Apply the normal force and friction, and return the normal force on the probe's body.

    The force follows the depth's gradient, which is shorter than 1 on a soft face or a ridge. It is then the
    exact gradient of the stored energy.
    """
    depth, point, gradient = where
    velocity = subtract(velocity_at(body, point), velocity_at(other, point))
    own_mobility, other_mobility = mobility(body, point, gradient), mobility(other, point, gradient)
    # Where neither body gives way along the normal, there is no vibration to damp.
    either = own_mobility + other_mobility
    damping = 2.0 * pair.damping_ratio * math.sqrt(probe.stiffness / either) if either > 1e-9 else 0.0
    depth_rate = dot(velocity, gradient)
    force = normal_force(depth, depth_rate, probe.stiffness, damping)

    size = norm(gradient)
    normal = scale(1.0 / size, gradient)
    slip = scale(dt / pair.yield_displacement, tangential(velocity, normal))
    direction, probe.memory = bouc_wen(tangential(load(probe.direction), normal), probe.memory, slip)
    pressure, friction = scale(-force, gradient), scale(-pair.friction * force * size, direction)
    interact(body, other, point, add(pressure, friction), NULL)

    dashpot = force - probe.stiffness * depth
    clock.damping += 0.5 * (dashpot + probe.dashpot) * depth_rate * dt
    clock.friction -= dot(friction, velocity) * dt
    probe.touching, probe.dashpot = True, dashpot
    store(probe.direction, direction)
    grip = pair.friction * force * size / pair.yield_displacement
    _note_contact(body, force * size, probe.stiffness * own_mobility, grip)
    _note_contact(other, force * size, probe.stiffness * other_mobility, grip)
    return pressure


@kernel
def _note_contact(body: Record, force: float, normal_rate: float, friction_stiffness: float) -> None:
    body.edge_force += force
    any_mobility = body.inverse_mass[2] + body.reach**2 * body.inverse_inertia[0]
    body.edge_rate += normal_rate + 0.5 * friction_stiffness * any_mobility


@kernel
def _is_gone(ring: Record, body: Record, point: Vector) -> bool:
    return ring.broken_sectors != 0 and is_broken(ring.broken_sectors, int(sector_of(to_body(body, point))))


@kernel
def _load_ring(surface: Record, blocks: np.ndarray, body: Record, point: Vector, force: Vector) -> bool:
    """Count an outward force on a ring. Returns whether it broke off the wedge round the point."""
    sideways = tangential(force, axis_of(body))
    if dot(sideways, subtract(point, load(body.position))) <= 0.0 or norm(sideways) < SIDEWAYS_SHARE * norm(force):
        return False
    accumulate(surface.ring_force, sideways)
    if norm(sideways) <= surface.ring_strength:
        return False
    middle = int(sector_of(to_body(body, point)) + 0.5)
    for sector in range(middle - HALF_WEDGE_SECTORS, middle + HALF_WEDGE_SECTORS):
        blocks[surface.ring_block].broken_sectors |= 1 << (sector % RING_SECTORS)
    return True
