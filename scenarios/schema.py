"""The tables of a scenario file. Validation converts every quantity to SI."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from mbd.errors import InputError
from mbd.laws.vectors import NULL
from mbd.scenarios.bearing_table import BearingTable
from mbd.scenarios.fields import (
    POSITIVE,
    Angle,
    Length,
    Number,
    PositiveLength,
    PositiveTime,
    Table,
    Velocity,
    quantity,
)
from mbd.scenarios.signal_tables import Acceleration, Displacement, Load, Tilt, VerticalDisplacement
from mbd.scenarios.structure_table import StructureTable, with_whole_bearings
from mbd.signals import ZERO

FORMAT = 1
MAX_TILT = 0.3  # rad

Spin = Annotated[float, quantity("angular velocity")]


class LoadTable(Table):
    vertical: Load
    carried_mass: Annotated[bool, Field(strict=True)] = False
    ramp: PositiveTime = 0.1

    @model_validator(mode="after")
    def _compressive(self) -> Self:
        if self.vertical.values.min() < 0:
            raise InputError("vertical is compression and cannot be negative. To lift the plate, use motion.uplift.")
        return self


class PlanTable(Table):
    rotate: Angle = 0.0

    @model_validator(mode="after")
    def _within_a_turn(self) -> Self:
        if abs(self.rotate) > math.tau + 1e-9:
            raise InputError('rotate is more than a full turn. A bare angle is in radians; write degrees as "30 deg".')
        return self


class MotionTable(PlanTable):
    x: Displacement = ZERO
    y: Displacement = ZERO
    uplift: VerticalDisplacement = ZERO
    vertical: VerticalDisplacement | None = None

    @model_validator(mode="after")
    def _one_vertical_motion(self) -> Self:
        if {"uplift", "vertical"} <= self.model_fields_set:
            raise InputError("give uplift or vertical, not both.")
        return self


class GroundTable(PlanTable):
    x: Acceleration = ZERO
    y: Acceleration = ZERO
    z: Acceleration = ZERO


class PlateTable(Table):
    tilt_x: Tilt = ZERO
    tilt_y: Tilt = ZERO
    spring: Annotated[float, quantity("moment"), POSITIVE] | None = None

    @model_validator(mode="after")
    def _small(self) -> Self:
        if (tilt := max(abs(signal.values).max() for signal in (self.tilt_x, self.tilt_y))) > MAX_TILT:
            raise InputError(f'a tilt of {tilt:g} is beyond {MAX_TILT} radians. For degrees, write "0.5 deg".')
        return self


class PartTable(Table):
    name: str
    shift: tuple[Length, Length, Length] = NULL
    rotation: tuple[Angle, Angle, Angle] = NULL
    velocity: tuple[Velocity, Velocity, Velocity] = NULL
    spin: tuple[Spin, Spin, Spin] = NULL


class InitialTable(Table):
    offsets: list[tuple[Length, Length]] | None = None
    parts: list[PartTable] = Field(default_factory=list)


class SolverTable(Table):
    stepper: Literal["numba", "pybullet"] = "numba"
    duration: PositiveTime | None = None
    output_step: PositiveTime | None = None
    step_factor: Annotated[Number, Field(ge=0.001, le=4)] = 1.0
    sink: PositiveLength | None = None
    damping: Annotated[Number, Field(ge=0, le=1)] = 0.15


class ScenarioTables(Table):
    format: int = FORMAT
    title: str = ""
    units: str
    model: Literal["rigid-body", "full-contact"] = "rigid-body"
    bearing: BearingTable | None = None
    load: LoadTable | None = None
    motion: MotionTable = Field(default_factory=MotionTable)
    structure: StructureTable | None = None
    ground: GroundTable = Field(default_factory=GroundTable)
    bottom_plate: PlateTable = Field(default_factory=PlateTable)
    top_plate: PlateTable = Field(default_factory=PlateTable)
    initial: InitialTable = Field(default_factory=InitialTable)
    solver: SolverTable = Field(default_factory=SolverTable)

    @model_validator(mode="before")
    @classmethod
    def _complete_supports(cls, data: dict[str, Any]) -> dict[str, Any]:
        if "structure" not in data:
            return data
        return data | {"structure": with_whole_bearings(data["structure"], data.get("bearing"))}

    @property
    def has_fixed_base(self) -> bool:
        return getattr(self.structure, "fixed_base", False)

    @model_validator(mode="after")
    def _one_thing_above(self) -> Self:
        if not self.bearing and not self.has_fixed_base:
            raise InputError("bearing: it is required.")
        if self.structure and self.structure.type == "bridge" and "bottom_plate" in self.model_fields_set:
            raise InputError("[bottom_plate] does not go with a bridge, whose piers carry the bottom plates.")
        if self.structure and self.model_fields_set & {"load", "motion"}:
            raise InputError("[structure] replaces [load] and [motion]; give one or the other.")
        if self.structure and self.structure.type != "rigid-mass" and "top_plate" in self.model_fields_set:
            raise InputError(
                "[top_plate] does not go with a building or a bridge, which carries the top plates itself."
            )
        if not self.structure and not self.load:
            raise InputError("there is no [load] table. Give its key vertical, or a [structure] to shake.")
        return self
