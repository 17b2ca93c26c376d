"""The arrays of a structure, under the conventions of `layout`."""

from typing import NamedTuple

import numpy as np

from mbd.laws.devices import DEVICE
from mbd.laws.records import record

# A structure's node. Vectors are in its frame's axes.
NODE = record(shift=3, turn=3, force=3, moment=3)

# A point that is rigidly tied to a node. Vectors are in the frame's axes, and the quaternion is relative to the frame.
POINT = record(node=int, offset=3, rest=3, quaternion=4)

# A plate that a structure moves. It follows a parabola through each of the structure's steps.
MOUNT = record(
    body=int,
    point=int,  # or NONE, for a stand-in for a plate on the ground
    lever=int,  # a point that takes its moment too, or NONE
    level=int,  # that takes its shear, or NONE
    original=int,  # of a stand-in, the body that it stands in for
    give=float,  # the plate's greatest acceleration under a unit force
    velocity=3,  # these two are the means over the step
    spin=3,
    acceleration=3,
    spin_rate=3,
    impulse=3,  # these two are felt by the plate, and not yet passed on
    angular_impulse=3,
    force=3,  # these two are what the structure takes now
    torque=3,
    position=3,
    edge_rate=float,  # ω² that the plate's edge contacts give the structure
)

FITTING = record(point=int, other=int, level=int, origin=3, device=DEVICE)

LEVEL = record(point=int, inertial=int, mass=float, is_pier=int, drift=3, shear=3, acceleration=3)

STRUCTURE_CLOCK = record(
    frame=int,
    rate=float,  # ω² that sets the step, but for edge contacts
    active_mounts=int,  # how many
    lockstep=int,  # it steps as the quickest of its bearings does
    step_factor=float,
    time=float,
    last_dt=float,
    dt=float,
    kick=float,  # the time over which its last forces were spent
    damper_step=float,
    frames=int,
    power_in=float,
    power_damped=float,
    power_rubbed=float,
    work_in=float,
    damping=float,
    friction=float,
)


class Structure(NamedTuple):
    """A frame, which is one of the bodies, and the modes that it carries. All are empty without a structure."""

    clock: np.ndarray  # one record or none
    nodes: np.ndarray
    points: np.ndarray
    mounts: np.ndarray
    active_mounts: np.ndarray  # their indices
    fittings: np.ndarray
    levels: np.ndarray
    dampers: np.ndarray
    position: np.ndarray  # these five are for each mode; the velocity is half a step behind
    velocity: np.ndarray
    acceleration: np.ndarray
    damping: np.ndarray
    preload: np.ndarray  # which balances the supports' loads at rest
    stiffness: np.ndarray
    ground: np.ndarray  # (axis, mode)
    shapes: np.ndarray  # (node, 6, mode)
    drifts: np.ndarray  # (level, 2, mode)
    slips: np.ndarray  # these two are (damper, mode)
    responses: np.ndarray
