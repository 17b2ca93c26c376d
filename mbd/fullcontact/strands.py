"""The seal's pull on its two plates. Its strands follow the plates' true poses, not the small-angle ones."""

import numpy as np

from mbd.fullcontact.landing import seated_step
from mbd.fullcontact.planar import times
from mbd.fullcontact.surfaces import upright
from mbd.jit import Record, kernel
from mbd.laws.seal import STRANDS, strand_energy, strand_length, strand_tension
from mbd.laws.vectors import NULL, Matrix, Vector, add, cross, rotate, scale, subtract, unrotate

Pose = tuple[Vector, Matrix]

_AROUND = np.exp(2j * np.pi * np.arange(STRANDS) / STRANDS)


@kernel
def add_seal_forces(seal: Record, ends: np.ndarray, bearing: Record, parts: np.ndarray, surfaces: np.ndarray) -> None:
    lower, upper, rise = parts[ends[0].part], parts[ends[1].part], 0.0
    for i in range(ends[0].part, ends[1].part):
        rise += seated_step(surfaces[i], parts[i], parts[i + 1])
    bottom, top = _pose(lower, 0.0), _pose(upper, rise)

    force, moment, total, energy = NULL, NULL, 0.0, 0.0  # on the upper plate, about the lower one's origin
    for strand in range(STRANDS):
        # A strand takes the longer of its paths, over the bottom ring or the top one.
        length, point, gradient = _path(_AROUND[strand], ends[0], bottom, ends[1], top)
        other_length, other_point, other_gradient = _path(_AROUND[strand], ends[1], top, ends[0], bottom)
        if other_length > length:
            length, point, gradient = other_length, other_point, scale(-1.0, other_gradient)
        tension = strand_tension(length, seal.free_length, seal.rigidity, seal.incompressible)
        pull = scale(-tension, gradient)
        force, moment, total = add(force, pull), add(moment, cross(subtract(point, bottom[0]), pull)), total + tension
        energy += strand_energy(length, seal.free_length, seal.rigidity, seal.incompressible)

    _apply(upper, force, subtract(moment, cross(subtract(top[0], bottom[0]), force)))
    _apply(lower, scale(-1.0, force), scale(-1.0, moment))
    bearing.squeeze, bearing.seal_force, bearing.seal_energy = -force[2], total, energy


@kernel
def _pose(part: Record, height: float) -> Pose:
    x, y, z = part.lean.real, part.lean.imag, upright(part)
    k = 1.0 / (1.0 + z)
    rotation = ((1.0 - k * x * x, -k * x * y, x), (-k * x * y, 1.0 - k * y * y, y), (-x, -y, z))
    return (part.position.real, part.position.imag, height), rotation


@kernel
def _path(around: complex, end: Record, pose: Pose, far_end: Record, far_pose: Pose) -> tuple[float, Vector, Vector]:
    """The length over this end's ring, the far attachment, and the length's gradient with respect to it."""
    rim = times(far_end.radius, around)
    point = add(far_pose[0], rotate(far_pose[1], (rim.real, rim.imag, far_end.attachment)))
    x, y, z = unrotate(pose[1], subtract(point, pose[0]))
    level = complex(x, y) * around.conjugate()
    from_tip = (level.real - end.radius, level.imag, end.facing * (z - end.tip))
    length, (out, along, up) = strand_length(from_tip, abs(end.tip - end.attachment))
    level = complex(out, along) * around
    return length, point, rotate(pose[1], (level.real, level.imag, end.facing * up))


@kernel
def _apply(part: Record, force: Vector, torque: Vector) -> None:
    x, y, z = cross(torque, (part.lean.real, part.lean.imag, upright(part)))
    part.force += complex(force[0], force[1])
    part.moment += complex(x, y) - times(z / upright(part), part.lean)
