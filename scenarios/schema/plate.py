"""The [top_plate] and [bottom_plate] tables."""

from typing import Annotated, Self

from pydantic import model_validator

from mbd.errors import InputError
from mbd.scenarios.schema.fields import (
    POSITIVE,
    Table,
    quantity,
)
from mbd.scenarios.schema.signals import Tilt
from mbd.signals import ZERO

MAX_TILT = 0.3  # rad


class PlateTable(Table):
    tilt_x: Tilt = ZERO
    tilt_y: Tilt = ZERO
    spring: Annotated[float, quantity("moment"), POSITIVE] | None = None

    @model_validator(mode="after")
    def _small(self) -> Self:
        if (tilt := max(abs(signal.values).max() for signal in (self.tilt_x, self.tilt_y))) > MAX_TILT:
            raise InputError(f'a tilt of {tilt:g} is beyond {MAX_TILT} radians. For degrees, write "0.5 deg".')
        return self
