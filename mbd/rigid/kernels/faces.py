"""Depth inside a block: the least of the depths behind its faces. Points are in the block's frame."""

import math

import numpy as np

from mbd.jit import Record, kernel, stage
from mbd.laws.rings import RING_SECTORS, SECTOR_ANGLE, dent_at, is_broken, place_of
from mbd.laws.vectors import NULL, Vector, dot
from mbd.rigid.kernels.layout import END, INNER

TINY = 1e-30  # keeps a point on the axis from dividing by zero


@kernel
def face_count(block: Record) -> int:
    return END + 1 if block.ring.broken_sectors else END


@kernel
def face_weight(probe: Record, face: int) -> float:
    return probe.weights[INNER if face == END else face]


@stage
def face_depth(block: Record, face: int, point: Vector) -> tuple[float, Vector, float]:
    """The depth behind one face, its gradient, and the face's curvature (positive where concave)."""
    if face == END:
        return _end_depth(block.ring.broken_sectors, point)
    x, y, z = point
    sign = block.spherical[face]
    if sign == 0.0:
        r = math.sqrt(x * x + y * y + TINY)
        bend = block.radial[face] / r
        depth = block.offset[face] + block.radial[face] * r + block.axial[face] * z
        if block.ring.yielded_sectors and (face == INNER or face == block.ring_top):
            dent, slope = _dent(block.ring.set if face == INNER else block.ring.crush, x, y)
            return depth - dent, (bend * x + slope * y, bend * y - slope * x, block.axial[face]), bend
        return depth, (bend * x, bend * y, block.axial[face]), bend
    above = z - block.centre[face]
    distance = math.sqrt(x * x + y * y + above * above + TINY)
    depth, backing = block.offset[face] + sign * distance, block.backing_offset[face] + block.backing_axial[face] * z
    if backing > depth:
        return backing, (0.0, 0.0, block.backing_axial[face]), 0.0
    bend = sign / distance
    return depth, (bend * x, bend * y, bend * above), bend


@kernel
def block_depth(block: Record, probe: Record, point: Vector) -> tuple[float, int]:
    """The weighted depth, and the face that sets it. It is negative outside, and never beyond the distance."""
    least, nearest = math.inf, 0
    for face in range(face_count(block)):
        depth = face_weight(probe, face) * face_depth(block, face, point)[0]
        if depth < least:
            least, nearest = depth, face
    return least, nearest


@kernel
def turn_rate(block: Record, face: int, gradient: Vector, bend: float, tangent: Vector) -> float:
    """The depth's second derivative along a straight line with that tangent."""
    along = dot(gradient, tangent)
    if face != END and block.spherical[face] != 0.0:
        return bend * (dot(tangent, tangent) - along * along)
    squared_radial = gradient[0] * gradient[0] + gradient[1] * gradient[1] + TINY
    round_axis = gradient[0] * tangent[1] - gradient[1] * tangent[0]
    return bend * round_axis * round_axis / squared_radial


@kernel
def _dent(dents: np.ndarray, x: float, y: float) -> tuple[float, float]:
    dent, slope = dent_at(dents, place_of(x, y))
    return dent, slope / (x * x + y * y + TINY)


@kernel
def _end_depth(broken_sectors: int, point: Vector) -> tuple[float, Vector, float]:
    """Distance from the nearest radial plane at which the ring is broken off."""
    place = place_of(point[0], point[1])
    sector = int(place)
    broken = is_broken(broken_sectors, sector)
    inward = -1.0 if broken else 1.0
    for reach in range(RING_SECTORS // 4):
        ahead = is_broken(broken_sectors, sector + reach + 1) != broken
        behind = is_broken(broken_sectors, sector - reach - 1) != broken
        if ahead or behind:
            forwards = ahead and (not behind or place - sector > 0.5)
            angle = (sector + reach + 1 if forwards else sector - reach) * SECTOR_ANGLE
            side = inward if forwards else -inward
            gradient = (side * math.sin(angle), -side * math.cos(angle), 0.0)
            return dot(gradient, point), gradient, 0.0
    return inward * math.hypot(point[0], point[1]), NULL, 0.0
