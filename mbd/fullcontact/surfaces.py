"""What acts on one sliding surface: its load, its friction and its ring."""

import math

from mbd.fullcontact.planar import inner, length, times
from mbd.jit import Record, kernel, stage
from mbd.laws.contact import RING_WEDGE, normal_force
from mbd.laws.friction import advance_coefficient, bouc_wen
from mbd.results.variables import RING_SECTORS

HALF_WEDGE_SECTORS = round(RING_WEDGE / (4 * math.pi) * RING_SECTORS)


@kernel
def mismatch_of(surface: Record, lower: Record, upper: Record) -> complex:
    centre_below = lower.position + times(surface.below, lower.lean)
    return upper.position + times(surface.above, upper.lean) - centre_below


@kernel
def rise_of(surface: Record, lower: Record, upper: Record) -> float:
    """What a seated surface adds to the height of all that is above it."""
    return 0.5 * (surface.above * inner(upper.lean, upper.lean) - surface.below * inner(lower.lean, lower.lean))


@stage
def rub(surface: Record, law: Record, slip: complex, per_yield: float, factor: float, clock: Record) -> float:
    """Update the friction force after a slip, and return the work that it took."""
    z, e = surface.direction, times(per_yield, slip)
    (x, y, _), surface.memory = bouc_wen((z.real, z.imag, 0.0), surface.memory, (e.real, e.imag, 0.0))
    if law.varies:
        # What Z takes up is elastic. It is no sliding, so it must not heat or wear the surface.
        speed = length(e - (complex(x, y) - z)) / (per_yield * max(clock.last_dt, 1e-100))
        advance_coefficient(law, surface.load, speed, length(surface.sliding), clock.last_dt)
    earlier = surface.friction
    surface.direction, surface.coefficient = complex(x, y), factor * law.coefficient
    # Leading Z slightly damps the ringing of a stuck part. It does nothing while the part slides.
    led = surface.direction + times(clock.lead, surface.direction - z)
    surface.friction = times(surface.coefficient * surface.load, led)
    return 0.5 * inner(earlier + surface.friction, slip)


@kernel
def nears_ring(surface: Record, slip: complex, margin: float) -> bool:
    """Whether the slider touches its ring, has just left it, or may reach it within two steps."""
    reach = max(0.0, surface.capacity - margin - 2.0 * (abs(slip.real) + abs(slip.imag)))
    return inner(surface.sliding, surface.sliding) > reach * reach


@kernel
def press_ring(surface: Record, slip: complex, brittle: bool, clock: Record) -> None:
    offset = length(surface.sliding)
    depth, force, energy = offset - surface.capacity, 0.0, 0.0
    outwards = times(1.0 / max(offset, 1e-300), surface.sliding)
    if depth > 0.0 and not surface.overridden and not _is_broken(surface):
        depth_rate = inner(slip, outwards) / max(clock.last_dt, 1e-300)
        force = normal_force(depth, depth_rate, surface.ring_stiffness, surface.ring_damping)
        energy = 0.5 * surface.ring_stiffness * depth * depth
    ring = times(force, outwards)
    clock.damping += 0.5 * inner(surface.ring + ring, slip) - (energy - surface.ring_energy)
    if brittle and force > surface.ring_strength:
        _break_wedge(surface)
        clock.fracture += energy
        force, energy = surface.ring_strength, 0.0
    surface.ring, surface.ring_energy, surface.peak_ring = ring, energy, max(surface.peak_ring, force)


@kernel
def _sector(surface: Record) -> float:
    """Where the slider meets the ring, in sectors from the ring's x axis."""
    towards = times(surface.arm, surface.sliding)
    return math.atan2(towards.imag, towards.real) * RING_SECTORS / (2 * math.pi) + RING_SECTORS


@kernel
def _is_broken(surface: Record) -> bool:
    return surface.broken_sectors != 0 and (surface.broken_sectors >> int(_sector(surface)) % RING_SECTORS) & 1 == 1


@kernel
def _break_wedge(surface: Record) -> None:
    middle = int(_sector(surface) + 0.5)
    for sector in range(middle - HALF_WEDGE_SECTORS, middle + HALF_WEDGE_SECTORS):
        surface.broken_sectors |= 1 << sector % RING_SECTORS
