"""The deepest point of an arc or a spherical cap inside a block. Everything is in the block's frame.

Each search returns a depth, the point, and the depth's gradient there. A negative depth is a lower bound
on the gap. A zero gradient means that the contact belongs to a neighbouring probe.
"""

import math

from mbd.jit import Record, kernel
from mbd.laws.vectors import NULL, Vector, add, dot, norm, scale, subtract, tangential
from mbd.rigid.kernels.faces import TINY, block_depth, face_count, face_depth, face_weight, turn_rate
from mbd.rigid.kernels.layout import END, INNER, SECTORS, SIDE

HALF_ARC = math.pi / SECTORS
SAG = HALF_ARC**2 / 4  # of the radius: the most that a face's depth can peak between samples half an arc apart
ANGLE_TOLERANCE = 2e-4  # rad; the depth's error is of the order of its square
MAX_ITERATIONS = 16
MAX_FLATNESS = 8.0
END_WEIGHT = SECTORS**-0.5  # on depth, so that all the arcs' ends together are as stiff as one peak

FACE_PEAK, RIDGE, ARC_END = range(3)  # a ridge is where two faces meet, and so where two edges cross

Deepest = tuple[float, Vector, Vector]
Arc = tuple[Vector, Vector, Vector]  # centre; radius vector to the middle; the one a quarter turn on


@kernel
def _on_arc(arc: Arc, angle: float) -> tuple[Vector, Vector]:
    """The radius vector and its derivative. These series are exact to 1e-9 within an arc."""
    a2 = angle * angle
    cosine, sine = 1 - a2 * (1 / 2 - a2 * (1 / 24 - a2 / 720)), angle * (1 - a2 * (1 / 6 - a2 * (1 / 120 - a2 / 5040)))
    return add(scale(cosine, arc[1]), scale(sine, arc[2])), subtract(scale(cosine, arc[2]), scale(sine, arc[1]))


@kernel
def deepest_on_arc(block: Record, probe: Record, arc: Arc) -> Deepest:
    if not probe.touching:
        bound, probe.angle = _survey(block, probe, arc)
        if bound < -SAG * probe.radius:
            return bound, NULL, NULL
    found, angle, kind = _climb(block, probe, arc, probe.angle)
    probe.angle = angle
    probe.flatness = min(found[0] / probe.sharpness, MAX_FLATNESS) if kind == FACE_PEAK and probe.radius > 0.0 else 0.0
    if found[0] <= 0.0 or kind == FACE_PEAK:
        return found
    # Two circles cross twice. Both crossings count, whether or not they fall on one arc.
    for start in (-HALF_ARC, HALF_ARC):
        if start != angle:
            twin, twin_angle, twin_kind = _climb(block, probe, arc, start)
            if twin_kind == RIDGE and twin[0] > 0.0 and abs(twin_angle - angle) > 4.0 * ANGLE_TOLERANCE:
                return _as_one(found, twin) if kind == RIDGE else twin
    return found


@kernel
def _as_one(one: Deepest, other: Deepest) -> Deepest:
    """The contact that has the energy and the force of both."""
    depth = math.hypot(one[0], other[0])
    point = add(scale(one[0], one[1]), scale(other[0], other[1]))
    gradient = add(scale(one[0], one[2]), scale(other[0], other[2]))
    return depth, scale(1.0 / (one[0] + other[0]), point), scale(1.0 / depth, gradient)


@kernel
def _survey(block: Record, probe: Record, arc: Arc) -> tuple[float, float]:
    """From the arc's middle and ends: an upper bound on the depth, and which of the three is deepest."""
    first, middle, last = (
        add(arc[0], _on_arc(arc, -HALF_ARC)[0]),
        add(arc[0], arc[1]),
        add(arc[0], _on_arc(arc, HALF_ARC)[0]),
    )
    bound = at_first = at_middle = at_last = math.inf
    for face in range(face_count(block)):
        weight = face_weight(probe, face)
        a, b, c = (
            face_depth(block, face, first)[0],
            face_depth(block, face, middle)[0],
            face_depth(block, face, last)[0],
        )
        # The end of a broken ring is no smooth face, so it bounds nothing between the samples.
        slack = (HALF_ARC if face == END else SAG) * probe.radius
        bound = min(bound, weight * (max(a, b, c) + slack))
        at_first, at_middle, at_last = min(at_first, weight * a), min(at_middle, weight * b), min(at_last, weight * c)
    return bound, 0.0 if at_middle >= max(at_first, at_last) else -HALF_ARC if at_first > at_last else HALF_ARC


@kernel
def _climb(block: Record, probe: Record, arc: Arc, angle: float) -> tuple[Deepest, float, int]:
    """Newton's method within a shrinking bracket, from that angle. Returns the top, its angle, and what it is."""
    low, high = -math.inf, math.inf
    depth, point, gradient = 0.0, NULL, NULL
    for _ in range(MAX_ITERATIONS):
        spoke, tangent = _on_arc(arc, angle)
        point = add(arc[0], spoke)
        depth, gradient, face, slope, step = _own_peak(block, probe, point, spoke, tangent)
        ridge_step, ridge_gradient = _next_ridge(block, probe, point, tangent, depth, gradient, slope)
        at_ridge = abs(ridge_step) < abs(step)
        step = ridge_step if at_ridge else step
        if abs(step) < ANGLE_TOLERANCE:
            if not -HALF_ARC <= angle + step - 0.5 * ANGLE_TOLERANCE < HALF_ARC:
                return _beside_peak(block, face, (depth, point, gradient)), angle, ARC_END
            depth += slope * step * (1.0 if at_ridge else 0.5)
            point = add(point, scale(step, tangent))
            return (depth, point, ridge_gradient if at_ridge else gradient), angle, RIDGE if at_ridge else FACE_PEAK
        if abs(angle) >= HALF_ARC and slope * angle > 0.0:
            return _beside_peak(block, face, (depth, point, gradient)), angle, ARC_END
        low, high = (angle, high) if slope > 0.0 else (low, angle)
        angle = min(max(angle + step, -HALF_ARC), HALF_ARC)
        if not low < angle < high:
            angle = 0.5 * (low + high)
    return (depth, point, gradient), angle, FACE_PEAK


@kernel
def _beside_peak(block: Record, face: int, end: Deepest) -> Deepest:
    """An edge meets a wall at one point. It can lie along a plane or a sphere, and then every arc's end bears too.

    The ends bear lightly, so that a contact is as stiff wherever on the circle its peak falls.
    """
    depth, point, gradient = end
    if depth <= 0.0 or face in (SIDE, END) or (face == INNER and block.spherical[face] == 0.0):
        return depth, point, NULL
    return END_WEIGHT * depth, point, scale(END_WEIGHT, gradient)


@kernel
def _own_peak(
    block: Record, probe: Record, point: Vector, spoke: Vector, tangent: Vector
) -> tuple[float, Vector, int, float, float]:
    """The nearest face's depth, gradient, index and slope along the arc, and the turn to its peak."""
    depth, face = block_depth(block, probe, point)
    _, gradient, bend = face_depth(block, face, point)
    weight = face_weight(probe, face)
    slope = weight * dot(gradient, tangent)
    curvature = weight * (turn_rate(block, face, gradient, bend, tangent) - dot(gradient, spoke))
    # An arc that lies flat has no peak; the floor on the curvature then keeps its point still.
    probe.sharpness = max(-curvature, 1e-9 * probe.radius + TINY)
    return depth, scale(weight, gradient), face, slope, slope / probe.sharpness


@kernel
def _next_ridge(
    block: Record, probe: Record, point: Vector, tangent: Vector, depth: float, gradient: Vector, slope: float
) -> tuple[float, Vector]:
    """The turn uphill to where a face that slopes the other way takes over, and the gradient on that ridge."""
    nearest, blended = math.inf, gradient
    for face in range(face_count(block)):
        other_depth, other_gradient, _ = face_depth(block, face, point)
        weight = face_weight(probe, face)
        other_slope = weight * dot(other_gradient, tangent)
        if other_slope * slope < 0.0:
            step = (weight * other_depth - depth) / (slope - other_slope)
            if abs(step) < abs(nearest):
                # This blend has no component along the arc: it is the normal where two edges cross.
                share = slope / (slope - other_slope)
                nearest, blended = step, add(scale(1.0 - share, gradient), scale(share * weight, other_gradient))
    return nearest, blended


@kernel
def deepest_on_cap(block: Record, probe: Record, centre: Vector, middle: Vector) -> Deepest:
    """A cap touches a face where their normals oppose. Contact at its rim is left to the rim's arcs."""
    bound = math.inf
    for face in range(END):
        towards = _sphere_gradient(block, face, centre)
        within = dot(towards, middle) > probe.cap_cosine
        point = add(centre, scale(probe.radius, towards if within else _on_rim(probe, middle, towards)))
        depth, gradient, _ = face_depth(block, face, point)
        if within and depth > 0.0 and block_depth(block, probe, point)[1] == face:
            return depth, point, gradient
        if face == SIDE:
            # The point nearest to an axis has no closed form, so bound it from the cap's middle.
            chord = probe.radius * math.sqrt(2.0 - 2.0 * probe.cap_cosine)
            depth = face_depth(block, face, add(centre, scale(probe.radius, middle)))[0] + chord
        bound = min(bound, depth)
    return bound, NULL, NULL


@kernel
def _sphere_gradient(block: Record, face: int, point: Vector) -> Vector:
    """A face's gradient, ignoring its backing plane."""
    if block.spherical[face] == 0.0:
        return face_depth(block, face, point)[1]
    arm = subtract(point, (0.0, 0.0, block.centre[face]))
    return scale(block.spherical[face] / (norm(arm) + TINY), arm)


@kernel
def _on_rim(probe: Record, middle: Vector, towards: Vector) -> Vector:
    """The unit vector to the point of the cap's rim that lies farthest in a direction."""
    across = tangential(towards, middle)
    sine = math.sqrt(1.0 - probe.cap_cosine**2)
    return add(scale(probe.cap_cosine, middle), scale(sine / (norm(across) + 1e-12), across))
