"""Restrainer rings: their strength, their permanent set, and their tearing.

A place on a ring is an angle from the x axis of its part, counted in sectors, plus one whole turn.
"""

import math

import numpy as np

from mbd.geometry.stack import Surface
from mbd.jit import Record, kernel
from mbd.laws.records import record

RING_YIELD_STRESS = 172e6  # Pa
RING_WEDGE = math.pi / 3  # the arc of a ring that resists a slider, and that yields or breaks off
RING_SECTORS = 36  # bit k of a mask of sectors spans k·10° to (k + 1)·10°
SECTOR_ANGLE = 2 * math.pi / RING_SECTORS
HALF_WEDGE = round(RING_WEDGE / 2 / SECTOR_ANGLE)  # sectors
TAPER = 2.0  # sectors, over which a dent runs out

ELASTIC, BRITTLE, PLASTIC = range(3)

RING = record(
    behaviour=int,
    strength=float,
    tearing_set=float,
    tearing_crush=float,
    broken_sectors=int,
    yielded_sectors=int,
    greatest_set=float,
    greatest_crush=float,
    set=RING_SECTORS,  # of the wall, outwards
    crush=RING_SECTORS,  # of the top, towards the plate
)


def ring_strength(surface: Surface, yield_stress: float = RING_YIELD_STRESS) -> float:
    """Shear strength of a 60° wedge (Sarlis and Constantinou 2013, equation 4-18)."""
    return RING_WEDGE / 2 * surface.ring_thickness * (surface.dish_diameter + surface.ring_thickness) * yield_stress


def ring_record(surface: Surface, strength: float, brittle: bool, tear_strain: float | None) -> np.void:
    """A ring with a `tear_strain` is plastic."""
    ring = np.zeros(1, RING)[0]
    ring["behaviour"], ring["strength"] = PLASTIC if tear_strain else BRITTLE if brittle else ELASTIC, strength
    ring["tearing_set"] = (tear_strain or 0.0) * surface.ring_thickness
    ring["tearing_crush"] = (tear_strain or 0.0) * surface.ring_height
    return ring


@kernel
def place_of(x: float, y: float) -> float:
    return math.atan2(y, x) / SECTOR_ANGLE + RING_SECTORS


@kernel
def is_broken(broken_sectors: int, sector: int) -> bool:
    return (broken_sectors >> (sector % RING_SECTORS)) & 1 == 1


@kernel
def dent_at(dents: np.ndarray, place: float) -> tuple[float, float]:
    """The set or the crush at a place, and its slope for each radian. A quadratic spline keeps the wall smooth."""
    sector = int(place)
    t = place - sector
    before, own, after = (
        dents[(sector - 1) % RING_SECTORS],
        dents[sector % RING_SECTORS],
        dents[(sector + 1) % RING_SECTORS],
    )
    value = own + 0.5 * ((1.0 - t) ** 2 * (before - own) + t * t * (after - own))
    return value, ((1.0 - t) * (own - before) + t * (after - own)) / SECTOR_ANGLE


@kernel
def sectors_apart(place: float, other: float) -> float:
    apart = abs(place - other) % RING_SECTORS
    return min(apart, RING_SECTORS - apart)


@kernel
def wedge_share(apart: float) -> float:
    """How much of a load bears on the wedge that is centred so many sectors away."""
    return min(1.0, max(0.0, 0.5 + (HALF_WEDGE - apart) / TAPER))


@kernel
def dent(ring: Record, place: float, outwards: float, downwards: float) -> None:
    """Move the wedge round a place for good."""
    for sector in range(RING_SECTORS):
        share = min(1.0, 1.0 + (HALF_WEDGE - sectors_apart(sector + 0.5, place)) / TAPER)
        if share > 0.0:
            ring.set[sector] += share * outwards
            ring.crush[sector] += share * downwards
            ring.greatest_set = max(ring.greatest_set, ring.set[sector])
            ring.greatest_crush = max(ring.greatest_crush, ring.crush[sector])
            ring.yielded_sectors |= 1 << sector


@kernel
def is_spent(ring: Record, place: float) -> bool:
    """Whether a plastic ring has used up its ductility there. Set and crush draw on one store of it."""
    return (
        math.hypot(dent_at(ring.set, place)[0] / ring.tearing_set, dent_at(ring.crush, place)[0] / ring.tearing_crush)
        > 1.0
    )


@kernel
def break_wedge(ring: Record, place: float) -> None:
    middle = int(place + 0.5)
    for sector in range(middle - HALF_WEDGE, middle + HALF_WEDGE):
        ring.broken_sectors |= 1 << (sector % RING_SECTORS)
