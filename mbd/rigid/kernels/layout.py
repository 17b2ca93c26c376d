"""The arrays that the compiled engine works on. SI; vectors are in world axes unless a comment says otherwise.

The world moves with the ground. Each record holds its constants first, then its state.
"""

from typing import Any, NamedTuple

import numpy as np

from mbd.laws.seal import STRANDS

POINTS = 16  # on each circle of a mating face
SECTORS = 16  # arcs into which an edge is cut; each finds its own deepest point

# How a body turns.
FREE, HELD, SPRUNG = range(3)
# The faces of a block, in order. END is where a broken ring stops.
SIDE, UNDERSIDE, TOP, INNER, END = range(5)
# What a probe is.
ARC, CAP = range(2)
NONE = -1


def _record(**fields: Any) -> np.dtype:
    """Each field is float, int, or the shape of an array of floats."""
    kinds = {float: "f8", int: "i8"}
    return np.dtype([(name, kinds.get(kind) or ("f8", kind)) for name, kind in fields.items()], align=True)


BODY = _record(
    mass=3,  # along each axis; zero where the motion is prescribed
    inverse_mass=3,
    inverse_inertia=3,  # about the body's own axes
    weight=float,
    reach=float,  # no point of it is farther from its origin
    turning=int,
    carrier=int,  # the body it is bolted to, or NONE
    mount=3,  # its origin in the carrier's frame
    position=3,
    quaternion=4,
    rotation=(3, 3),
    velocity=3,
    spin=3,
    angular_momentum=3,
    force=3,
    torque=3,
    applied_force=3,  # the part of the force that does work from outside
    applied_torque=3,
    travel=float,  # an upper bound on how far any of its points has moved
    edge_force=float,
    edge_rate=float,  # ω² that its edge contacts add
)

SURFACE = _record(
    slider=int,
    dish=int,
    first_circle=int,
    stop_circle=int,
    radius=float,
    centre=float,  # of curvature, on the dish's axis
    apex=float,  # of the slider's face, on its axis
    facing=float,
    extent=float,  # a point farther than this from the dish's axis has left it
    deepest=float,  # a point deeper than this is under the dish, not on it
    yield_displacement=float,
    friction_rate=float,  # ω² of sticking, for each newton of friction
    ring_strength=float,  # infinite for an elastic ring
    ring_block=int,
    coefficient=float,
    normal_force=float,
    friction_force=3,  # on the slider, in its frame
    resultant=3,  # likewise
    closing_speed=float,  # of the two faces, along the slider's axis, touching or not
    sink_rate=float,  # of the points that touch, weighted by their loads
    ring_force=3,
    peak_ring_force=float,  # since the last frame
)

# Contact points on a mating face, in the slider's frame. Flat arrays let their loop vectorise.
CIRCLE = _record(
    x=POINTS,
    y=POINTS,
    z=float,
    stiffness=float,  # of one point
    damping=float,
    direction_x=POINTS,  # Bouc-Wen's Z
    direction_y=POINTS,
    direction_z=POINTS,
    memory=POINTS,
    dashpot=POINTS,  # force at the last step
)

# A solid bounded by four faces. The depth behind each is offset + radial·r + axial·z + spherical·|p - centre|,
# or, if greater, that behind its backing plane, which stops a small sphere from cutting off the rest of the part.
BLOCK = _record(
    offset=4, radial=4, axial=4, spherical=4, centre=4, backing_offset=4, backing_axial=4, broken_sectors=int
)

# An arc of one body's edge, or its convex face, tested against a block of another body.
PROBE = _record(
    kind=int,
    block=int,
    centre=3,  # of the circle or the sphere, in its body's frame
    radius=float,
    middle=3,  # unit vector from the centre to the middle of the arc or the cap
    cap_cosine=float,  # of the cap's half-angle
    weights=4,  # √(face's stiffness / probe's stiffness), at most 1
    stiffness=float,
    own_ring=int,  # the surface whose ring this edge belongs to, or NONE
    other_ring=int,  # likewise for the block
    touching=int,
    angle=float,  # of the deepest point, from the middle
    direction=3,  # Bouc-Wen's Z
    memory=float,
    dashpot=float,
)

# All the probes of one body against another.
PAIR = _record(
    body=int,
    other=int,
    first_probe=int,
    stop_probe=int,
    friction=float,
    yield_displacement=float,
    damping_ratio=float,
    skin=float,  # probes due within this much travel are kept on a short list
    near_count=int,
    next_scan=float,  # travel at which that list is rebuilt
)

SEAL = _record(
    bottom=int,
    top=int,
    radius=2,  # these four are for the bottom and the top end, in each plate's frame
    attachment=2,
    tip=2,
    facing=2,
    free_length=float,
    rigidity=float,
    incompressible=int,
    station=int,
    cosine=STRANDS,
    sine=STRANDS,
    length=(2, STRANDS),  # if bent over that end's ring
    gradient=(2, 6, STRANDS),  # of the length: as a force and a moment in that end's frame
)

# One bearing.
STATION = _record(
    bottom=int,
    top=int,
    first_surface=int,
    stop_surface=int,
    rest_offset=3,
    usual_load=float,
    uplift_multiplier=float,
    bounce_damping=float,
    force=3,  # shear, shear, compression
    seal_force=float,
    peak_displacement=float,
    peak_force=float,
)

# An outer plate whose tilt follows two signals, exactly or through a spring.
TILT = _record(body=int, signal=int, stiffness=float, damping=float)

# The test machine. Its signals are x, y, uplift, load and the load's share, in that order.
RIG = _record(body=int, signal=int, stiffness=float, damping=float, lifted=int, lift_off_height=float, uplift=float)

# The columns between two levels of a structure. Vectors are in the lower level's frame.
STOREY = _record(
    lower=int,
    upper=int,
    anchor=3,  # where the springs meet the upper level, in its own frame
    rest_offset=3,
    preload=3,  # the weight above, so that the building starts in equilibrium
    turning_preload=3,
    stiffness=3,
    damping=3,
    turning_stiffness=3,
    turning_damping=3,
)

CLOCK = _record(
    seated_rate=float,  # ω² of the stiffest mode, with every mating point touching
    seated_damping=float,  # that mode's fraction of critical
    step_factor=float,
    sink=float,
    time=float,
    steps=int,
    rate=float,  # ω² that sets the step now
    kick_owed=float,  # seconds of the present forces not yet given to the velocities
    work_in=float,
    elastic=float,
    friction=float,
    damping=float,
    fracture=float,
)


class Model(NamedTuple):
    clock: np.ndarray  # one record
    bodies: np.ndarray
    stations: np.ndarray
    surfaces: np.ndarray
    friction_laws: np.ndarray  # for each surface
    circles: np.ndarray
    seals: np.ndarray
    blocks: np.ndarray
    pairs: np.ndarray
    probes: np.ndarray
    due: np.ndarray  # for each probe, its pair's travel before which it cannot touch
    near: np.ndarray  # each pair's short list, stored from its first probe on
    rigs: np.ndarray  # one record or none
    tilts: np.ndarray
    storeys: np.ndarray
    pieces: np.ndarray  # of all the signals; the first three are the ground's acceleration
    cursors: np.ndarray


PART_FRAME = _record(position=3, orientation=4, part_velocity=3, part_spin=3, edge_force=float)
LEVEL_FRAME = _record(structure_position=3, structure_orientation=4, structure_velocity=3, structure_acceleration=3)
SURFACE_FRAME = _record(
    normal_force=float,
    friction_force=3,
    friction_coefficient=float,
    resultant=3,
    ring_force=float,
    broken_sectors=int,
    temperature=float,
    heat_flux=float,
)
STATION_FRAME = _record(displacement=3, force=3, seal_force=float)


class Frames(NamedTuple):
    """The output, with time as the first axis. Fields are named as in the result."""

    time: np.ndarray
    parts: np.ndarray
    levels: np.ndarray
    surfaces: np.ndarray
    stations: np.ndarray
    energy: np.ndarray
