"""A building's bodies and springs, standing in equilibrium on its bearings."""

from itertools import product

import numpy as np

from mbd.problem import Bearing
from mbd.rigid.kernels.layout import ARC
from mbd.rigid.setup.draft import Draft, set_free
from mbd.rigid.setup.shapes import add_pair
from mbd.structures.building import GRAVITY, Building

# A storey is meant to be rigid but for shear and twist. This adds about 0.3 % to the roof's deflection.
RIGID_RATIO = 100.0
RIGID_DAMPING = 0.05  # of critical, on one floor's own mass


def add_building(draft: Draft, building: Building, highest_rate: float) -> range:
    """Returns the levels' bodies. No spring adds a mode with ω² above `highest_rate`."""
    tops = draft.stations.rows["top"]
    datum = draft.bodies.rows["position"][tops, 2].max()
    first = draft.bodies.count
    for level in building.levels:
        reach = np.linalg.norm(level.size) + np.linalg.norm(level.centre[:2])
        body = draft.add_body(level.name, np.add(level.centre, (0.0, 0.0, datum)), reach=reach)
        set_free(draft.bodies.rows[body], level.mass, level.inertia)
    # A shorter bearing gets a packer, so that all carry their share with the base level.
    bodies = draft.bodies.rows
    bodies["carrier"][tops], bodies["mount"][tops] = first, bodies["position"][tops] - bodies["position"][first]
    for index in range(len(building.storeys)):
        _add_storey(draft, building, index, first + index, highest_rate)
    return range(first, draft.bodies.count)


def _add_storey(draft: Draft, building: Building, index: int, lower_body: int, highest_rate: float) -> None:
    storey, lower, upper = building.storeys[index], building.levels[index], building.levels[index + 1]
    anchor = np.array([0.0, 0.0, upper.centre[2]])
    weights = [np.array([0.0, 0.0, -level.mass * GRAVITY]) for level in building.levels[index + 1 :]]
    arms = [level.centre - anchor for level in building.levels[index + 1 :]]
    shear, height = max(storey.stiffness[:2]), building.levels[-1].centre[2]
    # What resists each rigid direction: mass for the vertical, and inertia for the two tilts.
    inertias = np.minimum([lower.mass, *lower.inertia[:2]], [upper.mass, *upper.inertia[:2]])
    rigid = np.minimum(RIGID_RATIO * shear * np.array([1.0, height**2, height**2]), highest_rate * inertias / 8)
    drag = 2 * RIGID_DAMPING * np.sqrt(rigid * inertias)
    draft.storeys.add(
        lower=lower_body,
        upper=lower_body + 1,
        anchor=anchor - upper.centre,
        rest_offset=anchor - lower.centre,
        preload=np.sum(weights, axis=0),
        turning_preload=np.cross(arms, weights).sum(axis=0),
        stiffness=(*storey.stiffness[:2], rigid[0]),
        damping=(*storey.damping[:2], drag[0]),
        turning_stiffness=(*rigid[1:], storey.stiffness[2]),
        turning_damping=(*drag[1:], storey.damping[2]),
    )


def storey_rate(draft: Draft, building: Building) -> float:
    """The ω² of a mode that would need as short a step as the storeys' own springs and dashpots do."""
    mass, stiffness, damping = building.matrices()
    scale = np.outer(*[1 / np.sqrt(np.diag(mass))] * 2)
    rate, drag = (np.linalg.eigvalsh(matrix * scale)[-1] for matrix in (stiffness, damping))
    storeys, bodies = draft.storeys.rows, draft.bodies.rows
    # A level lies between two storeys, each of whose rigid springs also moves the next level.
    rigid = [
        4 * np.max(storeys[springs][:, axes] * bodies[mobility][storeys[end]][:, axes], initial=0.0)
        for springs, mobility, axes in (
            ("stiffness", "inverse_mass", [2]),
            ("turning_stiffness", "inverse_inertia", [0, 1]),
        )
        for end in ("lower", "upper")
    ]
    return float((np.sqrt(rate) + drag) ** 2 + max(rigid))


def add_corners(
    draft: Draft,
    building: Building,
    levels: range,
    bearing: Bearing,
    table: tuple[int, int],
    stiffness: float,
    damping: float,
) -> None:
    """So that a building that topples comes to lie on the table."""
    for body, box in zip(levels, building.drawing(), strict=True):
        corners = box["offset"] + np.array(list(product((-0.5, 0.5), repeat=3))) * box["size"]
        first_probe = draft.add_probes(len(corners), kind=ARC, block=table[1], centre=corners, stiffness=stiffness)
        add_pair(draft, bearing, body, table[0], first_probe, damping)
