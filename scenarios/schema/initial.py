"""The [initial] table."""

from typing import Annotated

from pydantic import Field

from mbd.laws.vectors import NULL
from mbd.scenarios.schema.fields import (
    Angle,
    Length,
    Table,
    Velocity,
    quantity,
)

Spin = Annotated[float, quantity("angular velocity")]


class PartTable(Table):
    name: str
    shift: tuple[Length, Length, Length] = NULL
    rotation: tuple[Angle, Angle, Angle] = NULL
    velocity: tuple[Velocity, Velocity, Velocity] = NULL
    spin: tuple[Spin, Spin, Spin] = NULL


class InitialTable(Table):
    offsets: list[tuple[Length, Length]] | None = None
    parts: list[PartTable] = Field(default_factory=list)
