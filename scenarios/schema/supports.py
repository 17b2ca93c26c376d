"""Where a structure's bearings stand, and whether it can stand on them."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Annotated

import numpy as np
from pydantic import Field

from mbd.errors import InputError
from mbd.geometry.parts import build_parts
from mbd.problem import Bearing
from mbd.results.display import DisplayUnits
from mbd.scenarios.schema.bearing import BearingTable
from mbd.scenarios.schema.fields import Length, Table
from mbd.structures.building import GRAVITY, Building, Pair

MAX_BEARINGS = 500
BALANCE = 0.005  # of the weight, and of the plan: what rounding in a schedule may leave


class PlacedBearing(Table):
    name: Annotated[str, Field(min_length=1, max_length=60, coerce_numbers_to_str=True)] | None = None
    position: tuple[Length, Length]
    bearing: BearingTable | None = None  # arrives laid over the scenario's [bearing]


def names_of(supports: Sequence[PlacedBearing]) -> tuple[str, ...]:
    """One that has none goes by its number."""
    names = [" ".join((support.name or str(number)).split()) for number, support in enumerate(supports, start=1)]
    for number, name in enumerate(names):
        if name in names[:number]:
            raise InputError(f"structure.supports: {names.index(name) + 1} and {number + 1} are both named '{name}'.")
    return tuple(names)


def check_weight(
    weight: float, bearings: Sequence[Bearing], units: DisplayUnits, key: str = "structure.weight"
) -> None:
    plates = GRAVITY * sum(build_parts(bearing.stack)[-1].properties.mass for bearing in bearings)
    if weight < plates:
        raise InputError(f"{key}: it must include the top plates, which weigh {units.format_force(plates)}.")


def check_layout(positions: Sequence[Pair], bearings: Sequence[Bearing], units: DisplayUnits) -> None:
    if len({bearing.stack.type for bearing in bearings}) > 1:
        raise InputError("structure.supports: the bearings may differ in everything but their type.")
    outer = [bearing.stack.surfaces[0] for bearing in bearings]
    radii = [surface.dish_diameter / 2 + surface.ring_thickness for surface in outer]
    for i, j in combinations(range(len(positions)), 2):
        if (apart := math.dist(positions[i], positions[j])) < radii[i] + radii[j]:
            raise InputError(
                f"structure.supports: bearings {i + 1} and {j + 1} are {units.format_length(apart)} apart, but their "
                f"plates need {units.format_length(radii[i] + radii[j])}."
            )


def check_standing(building: Building, bearings: Sequence[Bearing], units: DisplayUnits) -> None:
    from scipy.spatial import Delaunay

    positions = np.reshape(building.supports, (-1, 2))
    if len(positions) < 3:
        raise InputError(f"structure.supports: a building needs at least 3 bearings to stand on, not {len(positions)}.")
    spread = np.linalg.svd(positions - positions.mean(axis=0), compute_uv=False)
    if spread[1] <= 1e-3 * spread[0]:
        raise InputError("structure.supports: the bearings lie in a line, so the building would roll over.")
    check_layout(building.supports, bearings, units)
    place = ", ".join(map(units.format_length, building.centre[:2]))
    if building.loads:
        _check_balance(building, units)
    if Delaunay(positions).find_simplex(building.centre[:2]) < 0:
        raise InputError(
            f"structure: the centre of mass, at ({place}), lies outside the bearings, so it would fall over. "
            "Positions are from the middle of the plan."
        )
    if (loads := building.static_loads()).min() <= 1e-6 * building.weight:
        raise InputError(
            f"structure: with the centre of mass at ({place}), bearing {loads.argmin() + 1} carries no load."
        )


def _check_balance(building: Building, units: DisplayUnits) -> None:
    total, weight = sum(building.loads), building.weight
    if abs(total - weight) > BALANCE * weight:
        hint = " Check their unit." if not 0.5 < total / weight < 2 else ""
        raise InputError(
            f"structure.supports: the loads add up to {units.format_force(total)}, but the building weighs "
            f"{units.format_force(weight)}: {units.format_force(abs(total - weight))} too "
            f"{'much' if total > weight else 'little'}.{hint}"
        )
    centre = np.average(building.supports, axis=0, weights=building.loads)
    if (np.abs(centre - building.centre[:2]) > BALANCE * np.ptp(building.supports, axis=0)).any():
        loads, mass = (
            ", ".join(units.format_length(round(value, 6)) for value in each) for each in (centre, building.centre[:2])
        )
        raise InputError(
            f"structure.supports: the loads centre on ({loads}), but the mass on ({mass}): "
            f"{units.format_length(math.dist(centre, building.centre[:2]), 3)} apart. Positions are from the middle of "
            "the plan. Check those, or give an eccentricity."
        )
