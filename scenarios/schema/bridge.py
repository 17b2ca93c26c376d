"""The [structure] table of a bridge."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from mbd.errors import InputError
from mbd.problem import Bearing
from mbd.results.display import DisplayUnits
from mbd.scenarios.schema.dampers import InBothDirections, ViscousDamper, Weight
from mbd.scenarios.schema.fields import NOT_NEGATIVE, Force, Number, PositiveLength, Stiffness, Table
from mbd.scenarios.schema.supports import MAX_BEARINGS, PlacedBearing, check_layout, check_weight, names_of
from mbd.structures.bridge import Bridge, Pier
from mbd.structures.building import GRAVITY, block


class PierTable(Table):
    height: PositiveLength
    stiffness: Annotated[tuple[Stiffness, Stiffness], InBothDirections]
    weight: Weight
    cap_weight: Annotated[Force, NOT_NEGATIVE] = 0.0

    def to_pier(self, damping: float) -> Pier:
        return Pier(self.height, self.stiffness, self.weight / GRAVITY, self.cap_weight / GRAVITY, damping)


class BridgeSupportTable(PlacedBearing):
    load: Weight
    pier: PierTable | None = None
    damper: ViscousDamper = (0.0, 0.0)


class BridgeTable(Table):
    type: Literal["bridge"]
    size: tuple[PositiveLength, PositiveLength, PositiveLength]
    pier_model: Literal["spring", "moment", "rotation"] = "rotation"
    damping: Annotated[Number, Field(ge=0, le=1)] = 0.05
    supports: Annotated[list[BridgeSupportTable], Field(min_length=1, max_length=MAX_BEARINGS)]

    def assumed(self, model: str) -> dict[str, str]:
        return {} if "damping" in self.model_fields_set else {"structure.damping": f"{self.damping:g} of critical"}

    def to_structure(self, bearings: tuple[Bearing, ...], units: DisplayUnits) -> Bridge:
        positions, loads = tuple(each.position for each in self.supports), tuple(each.load for each in self.supports)
        check_layout(positions, bearings, units)
        for number, (load, bearing) in enumerate(zip(loads, bearings, strict=True), start=1):
            check_weight(load, (bearing,), units, f"structure.supports[{number}].load")
        if (outside := (np.abs(positions) > np.array(self.size[:2]) / 2).any(axis=1)).any():
            raise InputError(
                f"structure.supports[{outside.argmax() + 1}].position: it is not under the deck, centred on (0, 0)."
            )
        x, y = map(float, np.average(positions, axis=0, weights=loads))
        return Bridge(
            levels=(block("deck", sum(loads), (x, y, self.size[2] / 2), self.size, 0.0),),
            storeys=(),
            supports=positions,
            shares=loads,
            names=names_of(self.supports),
            piers=tuple(each.pier.to_pier(self.damping) if each.pier else None for each in self.supports),
            dampers=tuple(each.damper for each in self.supports),
            pier_model=self.pier_model,
        )
