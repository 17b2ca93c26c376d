"""The [structure] table: what stands on the bearings."""

import math
from dataclasses import replace
from itertools import combinations
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from mbd.errors import InputError, suggestion
from mbd.geometry.parts import build_parts
from mbd.laws.vectors import Vector
from mbd.problem import Bearing, RigidMass
from mbd.results.display import DisplayUnits
from mbd.scenarios.bearing_table import BearingTable
from mbd.scenarios.fields import POSITIVE, Force, Length, Number, PositiveLength, Table, quantity
from mbd.structure import GRAVITY, Building, Level, Storey

MAX_BEARINGS = 500
MAX_STOREYS = 200
SLAB_SHARE = 0.1  # a floor's thickness, as a share of its storey's height

Weight = Annotated[Force, POSITIVE]
Stiffness = Annotated[float, quantity("stiffness"), POSITIVE]
InBothDirections = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value, value])


class RigidMassTable(Table):
    type: Literal["rigid-mass"]
    weight: Weight

    def to_structure(self, bearings: tuple[Bearing, ...], units: DisplayUnits) -> RigidMass:
        _check_weight(self.weight, bearings, units)
        return RigidMass(self.weight)


class StoreyTable(Table):
    height: PositiveLength
    weight: Weight  # of the floor above it
    stiffness: Annotated[tuple[Stiffness, Stiffness], InBothDirections]
    torsional_stiffness: Annotated[float, quantity("moment"), POSITIVE] | None = None
    eccentricity: tuple[Length, Length] = (0.0, 0.0)
    count: Annotated[int, Field(strict=True, ge=1, le=MAX_STOREYS)] = 1


class SupportTable(Table):
    position: tuple[Length, Length]
    bearing: BearingTable | None = None  # arrives laid over the scenario's [bearing]


class BuildingTable(Table):
    """The keys other than `storeys` and `supports` describe the base."""

    type: Literal["building"]
    weight: Weight
    size: tuple[PositiveLength, PositiveLength, PositiveLength]
    eccentricity: tuple[Length, Length] = (0.0, 0.0)
    mass_height: PositiveLength | None = None
    radius_of_gyration: tuple[PositiveLength, PositiveLength, PositiveLength] | None = None
    damping: Annotated[Number, Field(ge=0, le=1)] = 0.02
    storeys: Annotated[list[StoreyTable], Field(default_factory=list, max_length=MAX_STOREYS)]
    supports: Annotated[list[SupportTable], Field(max_length=MAX_BEARINGS)]

    def to_structure(self, bearings: tuple[Bearing, ...], units: DisplayUnits) -> Building:
        _check_weight(self.weight, bearings, units)
        centre = (*self.eccentricity, self.mass_height or self.size[2] / 2)
        levels = [_level("base", self.weight, centre, self.size, 0.0, self.radius_of_gyration)]
        stiffnesses, top = [], self.size[2]
        for storey in self.storeys:
            for _ in range(storey.count):
                top, slab = top + storey.height, SLAB_SHARE * storey.height
                centre, size = (*storey.eccentricity, top - slab / 2), (*self.size[:2], slab)
                levels.append(_level(f"floor {len(levels)}", storey.weight, centre, size, top - slab))
                stiffnesses.append(self._stiffness(storey))
        if len(stiffnesses) > MAX_STOREYS:
            raise InputError(f"structure.storeys: there are {len(stiffnesses)}; the limit is {MAX_STOREYS}.")
        storeys = tuple(Storey(stiffness, (0.0, 0.0, 0.0)) for stiffness in stiffnesses)
        building = Building(tuple(levels), storeys, tuple(support.position for support in self.supports))
        _check_supports(building, bearings, units)
        return _damped(building, self.damping)

    def _stiffness(self, storey: StoreyTable) -> Vector:
        """By default the columns are spread evenly over the plan."""
        in_x, in_y = storey.stiffness
        return (in_x, in_y, storey.torsional_stiffness or (in_x * self.size[1] ** 2 + in_y * self.size[0] ** 2) / 12)


def _level(
    name: str, weight: float, centre: Vector, size: Vector, underside: float, gyration: Vector | None = None
) -> Level:
    x, y, z = size
    squared = np.square(gyration) if gyration else np.array([y * y + z * z, x * x + z * z, x * x + y * y]) / 12
    about_x, about_y, about_z = map(float, weight / GRAVITY * squared)
    return Level(name, weight / GRAVITY, centre, (about_x, about_y, about_z), size, underside)


def _damped(building: Building, ratio: float) -> Building:
    """Dashpots across the storeys only, so that none of this damping leaks into the isolation system."""
    if not building.storeys:
        return building
    mass, stiffness, _ = (matrix[3:, 3:] for matrix in building.matrices())
    scale = 1 / np.sqrt(np.diag(mass))
    seconds = 2 * ratio / math.sqrt(np.linalg.eigvalsh(stiffness * np.outer(scale, scale))[0])
    storeys = (
        Storey((x, y, z), (seconds * x, seconds * y, seconds * z))
        for x, y, z in (s.stiffness for s in building.storeys)
    )
    return replace(building, storeys=tuple(storeys))


def _check_weight(weight: float, bearings: tuple[Bearing, ...], units: DisplayUnits) -> None:
    plates = GRAVITY * sum(build_parts(bearing.stack)[-1].properties.mass for bearing in bearings)
    if weight < plates:
        raise InputError(f"structure.weight: it must include the top plates, which weigh {units.format_force(plates)}.")


def _check_supports(building: Building, bearings: tuple[Bearing, ...], units: DisplayUnits) -> None:
    from scipy.spatial import Delaunay

    positions = np.reshape(building.supports, (-1, 2))
    if len(positions) < 3:
        raise InputError(f"structure.supports: a building needs at least 3 bearings to stand on, not {len(positions)}.")
    if len({bearing.stack.type for bearing in bearings}) > 1:
        raise InputError("structure.supports: the bearings may differ in everything but their type.")
    spread = np.linalg.svd(positions - positions.mean(axis=0), compute_uv=False)
    if spread[1] <= 1e-3 * spread[0]:
        raise InputError("structure.supports: the bearings lie in a line, so the building would roll over.")
    outer = [bearing.stack.surfaces[0] for bearing in bearings]
    radii = [surface.dish_diameter / 2 + surface.ring_thickness for surface in outer]
    for i, j in combinations(range(len(positions)), 2):
        if (apart := math.dist(positions[i], positions[j])) < radii[i] + radii[j]:
            raise InputError(
                f"structure.supports: bearings {i + 1} and {j + 1} are {units.format_length(apart)} apart, but their "
                f"plates need {units.format_length(radii[i] + radii[j])}."
            )
    place = ", ".join(map(units.format_length, building.centre[:2]))
    if Delaunay(positions).find_simplex(building.centre[:2]) < 0:
        raise InputError(
            f"structure: the centre of mass, at ({place}), lies outside the bearings, so it would fall over."
        )
    if (loads := building.static_loads()).min() <= 1e-6 * building.weight:
        raise InputError(
            f"structure: with the centre of mass at ({place}), bearing {loads.argmin() + 1} carries no load."
        )


_TYPES: dict[str, type[Table]] = {"rigid-mass": RigidMassTable, "building": BuildingTable}


def _read(value: Any, info: ValidationInfo) -> Table:
    if not isinstance(value, dict) or "type" not in value:
        raise InputError(f"give a table with a type. {suggestion('', _TYPES)}")
    if (name := str(value["type"])) not in _TYPES:
        raise InputError(f"unknown type '{name}'. {suggestion(name, _TYPES)}")
    return _TYPES[name].model_validate(value, context=info.context)


StructureTable = Annotated[RigidMassTable | BuildingTable, PlainValidator(_read)]


def with_whole_bearings(structure: Any, bearing: Any) -> Any:
    """The structure's table, with each support's own bearing keys laid over the scenario's [bearing]."""
    if not (isinstance(structure, dict) and isinstance(structure.get("supports"), list) and isinstance(bearing, dict)):
        return structure

    def whole(own: dict[str, Any]) -> dict[str, Any]:
        frictions = {"friction", "effective_friction"}
        return {key: value for key, value in bearing.items() if not (key in frictions and frictions & set(own))} | own

    supports = [
        each | {"bearing": whole(each["bearing"])}
        if isinstance(each, dict) and isinstance(each.get("bearing"), dict)
        else each
        for each in structure["supports"]
    ]
    return structure | {"supports": supports}
