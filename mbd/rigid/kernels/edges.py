"""Every contact other than between mating faces: rings, lips, sides, loose parts and the table.

The broad phase is conservative advancement. A probe that is a gap away from its block sleeps until the two
bodies together have travelled that far.
"""

import math

import numpy as np

from mbd.jit import Record, kernel, stage
from mbd.laws.contact import capped_spring, normal_force
from mbd.laws.friction import bouc_wen, gripping_energy
from mbd.laws.vectors import (
    NULL,
    Vector,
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
from mbd.rigid.kernels.bodies import axis_of, interact, mobility, rotation_of, to_body, to_world, velocity_at
from mbd.rigid.kernels.deepest import Arc, Deepest, deepest_on_arc, deepest_on_cap
from mbd.rigid.kernels.layout import ARC, Model
from mbd.rigid.kernels.rings import Rings, dented_arc, force_limit, is_gone, load_ring

SIDE_ON = 0.7  # a normal with less than this along a part's axis meets its side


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
    rings = (model.surfaces, model.blocks, model.ring_loads)
    model.due[index] = travel + _test(model.probes[index], pair, model.bodies, rings, model.clock[0], dt)


@kernel
def _test(probe: Record, pair: Record, bodies: np.ndarray, rings: Rings, clock: Record, dt: float) -> float:
    """Apply the probe's contact, if it has one. Returns its gap."""
    body, other = bodies[pair.body], bodies[pair.other]
    depth, point, gradient = _deepest(probe, body, other, rings)
    if depth > 0.0 and dot(gradient, gradient) > 0.0:
        point, gradient = to_world(other, point), rotate(rotation_of(other), gradient)
        if not is_gone(rings, probe.own_ring, body, point):
            _touch(probe, pair, body, other, (depth, point, gradient), rings, clock, dt)
            return 0.0
    probe.touching, probe.dashpot, probe.memory = False, 0.0, 0.0
    store(probe.direction, NULL)
    store(probe.friction_force, NULL)
    return max(0.0, -depth)


@kernel
def _deepest(probe: Record, body: Record, other: Record, rings: Rings) -> Deepest:
    block, middle = rings[1][probe.block], load(probe.middle)
    if probe.kind != ARC:
        centre = to_body(other, to_world(body, load(probe.centre)))
        return deepest_on_cap(block, probe, centre, _carry(body, other, middle))
    arc: Arc = (load(probe.centre), scale(probe.radius, middle), scale(probe.radius, (-middle[1], middle[0], 0.0)))
    centre, spoke, quarter_on = dented_arc(rings, probe, arc)
    arc = (to_body(other, to_world(body, centre)), _carry(body, other, spoke), _carry(body, other, quarter_on))
    return deepest_on_arc(block, probe, arc)


@kernel
def _carry(body: Record, other: Record, vector: Vector) -> Vector:
    """From one body's axes to the other's."""
    return unrotate(rotation_of(other), rotate(rotation_of(body), vector))


@kernel
def _touch(
    probe: Record, pair: Record, body: Record, other: Record, where: Deepest, rings: Rings, clock: Record, dt: float
) -> None:
    """The force follows the depth's gradient, which is shorter than 1 on a soft face or a ridge.

    It is then the exact gradient of the stored energy.
    """
    depth, point, gradient = where
    size = norm(gradient)
    normal = scale(1.0 / size, gradient)
    velocity = subtract(velocity_at(body, point), velocity_at(other, point))
    own_mobility, other_mobility = mobility(body, point, gradient), mobility(other, point, gradient)
    # Where neither body gives way along the normal, there is no vibration to damp.
    either = own_mobility + other_mobility
    damping = 2.0 * pair.damping_ratio * math.sqrt(probe.stiffness / either) if either > 1e-9 else 0.0
    depth_rate, away = dot(velocity, gradient), scale(-1.0, normal)
    limit = min(
        force_limit(rings, probe.own_ring, body, point, away),
        force_limit(rings, probe.other_ring, other, point, normal),
    )
    force = min(normal_force(depth, depth_rate, probe.stiffness, damping), limit / size)
    spring, energy = capped_spring(depth, probe.stiffness, limit / size)
    clock.elastic += energy
    clock.damping += 0.5 * (force - spring + probe.dashpot) * depth_rate * dt
    probe.touching, probe.dashpot = True, force - spring

    pressure = force * size
    grip = pressure * _edge_friction(pair, body, other, point, normal)
    friction = _rub(probe, pair, grip, tangential(velocity, normal), normal, clock, dt)
    interact(body, other, point, add(scale(pressure, away), friction), NULL)
    _note_contact(body, pressure, probe.stiffness * own_mobility, grip / pair.yield_displacement)
    _note_contact(other, pressure, probe.stiffness * other_mobility, grip / pair.yield_displacement)
    contact = (pressure, probe.stiffness * depth * size, probe.stiffness * size * size)
    load_ring(rings, probe.own_ring, body, point, away, contact)
    load_ring(rings, probe.other_ring, other, point, normal, contact)


@stage
def _rub(probe: Record, pair: Record, grip: float, sliding: Vector, normal: Vector, clock: Record, dt: float) -> Vector:
    slip = scale(dt / pair.yield_displacement, sliding)
    direction, probe.memory = bouc_wen(tangential(load(probe.direction), normal), probe.memory, slip)
    friction = scale(-grip, direction)
    clock.friction -= 0.5 * dot(add(friction, load(probe.friction_force)), sliding) * dt
    clock.gripping += gripping_energy(grip * dot(direction, direction), pair.yield_displacement)
    store(probe.direction, direction)
    store(probe.friction_force, friction)
    return friction


@stage
def _edge_friction(pair: Record, body: Record, other: Record, point: Vector, normal: Vector) -> float:
    """Steel's, or rubber's where a seal lies between."""
    if _is_sleeved(body, point, normal):
        return body.sleeve_friction
    return other.sleeve_friction if _is_sleeved(other, point, normal) else pair.friction


@kernel
def _is_sleeved(body: Record, point: Vector, normal: Vector) -> bool:
    if body.sleeve_facing == 0.0 or abs(dot(normal, axis_of(body))) > SIDE_ON:
        return False
    x, y, z = to_body(body, point)
    return body.sleeve_facing * (z - body.sleeve_start) > 0.0 and x * x + y * y > body.sleeve_radius**2


@kernel
def _note_contact(body: Record, force: float, normal_rate: float, friction_stiffness: float) -> None:
    body.edge_force += force
    any_mobility = body.inverse_mass[2] + body.reach**2 * body.inverse_inertia[0]
    body.edge_rate += normal_rate + 0.5 * friction_stiffness * any_mobility
