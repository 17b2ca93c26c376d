"""Where a structure's bearings stand, and whether it can stand on them."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from mbd.errors import InputError
from mbd.geometry.parts import build_parts
from mbd.problem import Bearing
from mbd.results.display import DisplayUnits
from mbd.scenarios.schema.bearing import BearingTable
from mbd.scenarios.schema.fields import Length, Table
from mbd.structures.building import GRAVITY, Building, Pair

MAX_BEARINGS = 500


class PlacedBearing(Table):
    position: tuple[Length, Length]
    bearing: BearingTable | None = None  # arrives laid over the scenario's [bearing]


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
    if Delaunay(positions).find_simplex(building.centre[:2]) < 0:
        raise InputError(
            f"structure: the centre of mass, at ({place}), lies outside the bearings, so it would fall over."
        )
    if (loads := building.static_loads()).min() <= 1e-6 * building.weight:
        raise InputError(
            f"structure: with the centre of mass at ({place}), bearing {loads.argmin() + 1} carries no load."
        )
