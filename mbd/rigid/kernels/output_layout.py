"""The arrays into which the engine records its frames."""

from typing import NamedTuple

import numpy as np

from mbd.laws.records import record

PART_FRAME = record(position=3, orientation=4, part_velocity=3, part_spin=3, edge_force=float)
LEVEL_FRAME = record(
    structure_position=3,
    structure_orientation=4,
    structure_velocity=3,
    structure_acceleration=3,
    drift=3,
    level_shear=3,
)
DAMPER_FRAME = record(damper_force=float, damper_slip=float)
SURFACE_FRAME = record(
    normal_force=float,
    friction_force=3,
    friction_coefficient=float,
    resultant=3,
    ring_force=float,
    ring_top_force=float,
    ring_set=float,
    ring_crush=float,
    yielded_sectors=int,
    broken_sectors=int,
    temperature=float,
    heat_flux=float,
)
STATION_FRAME = record(displacement=3, force=3, seal_force=float)


class Frames(NamedTuple):
    """The output, with time as the first axis. Fields are named as in the result."""

    time: np.ndarray
    lag: np.ndarray  # by which the nearest step, whose state is recorded, falls short of that time; columns as energy's
    parts: np.ndarray
    levels: np.ndarray
    surfaces: np.ndarray
    stations: np.ndarray
    devices: np.ndarray
    dampers: np.ndarray
    energy: np.ndarray  # (time, each station and then the structure, term)
