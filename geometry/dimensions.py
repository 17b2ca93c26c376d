"""From the dimensions a user gives to a checked stack: defaults for the rest, and refusal of the impossible."""

from collections.abc import Callable, Sequence
from itertools import combinations

from mbd.geometry.parts import Part, build_parts
from mbd.geometry.stack import STEEL_DENSITY, TYPES, Stack, Surface, sagitta

# Defaults, as fractions of a slider's diameter. At San Bernardino they give 38, 19, 50 and 50 mm.
OUTER_RING_HEIGHT = 38.1 / 762
INNER_RING_HEIGHT = 19.1 / 406.4
OUTER_RING_THICKNESS = 50 / 762
PLATE_THICKNESS = 50 / 762
# A default ring fills no more than this share of the gap between its dish's edge and the opposite one.
RING_SHARE_OF_GAP = 0.225


class GeometryError(ValueError):
    """An impossible bearing. `dimension` is the one to change; the message has a {} for each length."""

    def __init__(self, dimension: str, message: str, *lengths: float) -> None:
        self.dimension, self._message, self._lengths = dimension, message, lengths
        super().__init__(f"{dimension}: {self.describe(lambda metres: f'{metres:.4g} m')}")

    def describe(self, format_length: Callable[[float], str]) -> str:
        return self._message.format(*map(format_length, self._lengths))


def build_stack(
    type: str,
    R: Sequence[float],
    h: Sequence[float],
    d: Sequence[float],
    b: Sequence[float],
    *,
    ring_height: Sequence[float] | None = None,
    ring_thickness: Sequence[float] | None = None,
    plate_thickness: float | None = None,
    density: float = STEEL_DENSITY,
) -> Stack:
    """Lists run over the surfaces. `ring_thickness` has two values, for the bottom and top plates."""
    core, names = TYPES[type]
    count = len(names) - 1
    for name, values in {"R": R, "h": h, "d": d, "b": b, "ring_height": ring_height}.items():
        if values is not None and len(values) != count:
            raise GeometryError(name, f"a {type} bearing has {count} surfaces, but {len(values)} are listed.")
    dishes = [b[i] + 2 * d[i] for i in range(count)]
    for i in range(count):
        _check_sphere(i, R[i], h[i], dishes[i])

    bottom, top = ring_thickness or [OUTER_RING_THICKNESS * max(b)] * 2
    inner = [_inner_ring_thickness(i, i - 1 if i < core else i + 1, b, dishes) for i in range(1, count - 1)]
    thickness = [bottom, *inner, top]
    if ring_height is None:
        edges = [h[i] - sagitta(R[i], dishes[i]) for i in range(count)]
        ring_height = [_default_ring_height(i, core, b[i], edges) for i in range(count)]
    surfaces = tuple(Surface(R[i], h[i], d[i], b[i], ring_height[i], thickness[i]) for i in range(count))
    stack = Stack(type, surfaces, plate_thickness or PLATE_THICKNESS * max(b), density)
    _check_parts(stack)
    _check_clearances(stack)
    return stack


def _check_sphere(index: int, radius: float, height: float, dish: float) -> None:
    if dish >= 2 * radius:
        message = f"the dish of surface {index + 1} is b + 2d = {{}} wide, which a sphere of radius {{}} cannot span."
        raise GeometryError("R", message, dish, radius)
    if height >= radius:
        raise GeometryError("h", f"h of surface {index + 1} is {{}}; it must be less than R, {{}}.", height, radius)


def _inner_ring_thickness(index: int, outer: int, b: Sequence[float], dishes: Sequence[float]) -> float:
    if dishes[index] >= b[outer]:
        message = (
            f"the dish of surface {index + 1} is b + 2d = {{}} wide, but the plate that holds it is only {{}} "
            f"wide (b of surface {outer + 1})."
        )
        raise GeometryError("d", message, dishes[index], b[outer])
    return (b[outer] - dishes[index]) / 2


def _default_ring_height(index: int, core: int, diameter: float, edges: Sequence[float]) -> float:
    last = len(edges) - 1
    opposite = max(last - index, core) if index < core else last - index
    gap = edges[index] + edges[opposite]
    if gap <= 0:
        message = f"the dishes of surfaces {index + 1} and {opposite + 1} overlap by {{}} at their edges, at rest."
        raise GeometryError("h", message, -gap)
    return min((OUTER_RING_HEIGHT if index in (0, last) else INNER_RING_HEIGHT) * diameter, RING_SHARE_OF_GAP * gap)


def _check_parts(stack: Stack) -> None:
    for part, link in enumerate(stack.link_lengths(), start=1):
        name, below, above = stack.part_names[part], stack.surfaces[part - 1], stack.surfaces[part]
        if part == stack.core:
            side = below.h + above.h - sagitta(below.R, below.b) - sagitta(above.R, above.b)
            if side <= 0:
                raise GeometryError("h", f"the {name}'s two faces cross; it must be over {{}} taller.", -side)
            continue
        outer, inner = (below, above) if part < stack.core else (above, below)
        if outer.h <= inner.h:
            message = f"the {name} has no thickness: its outer h, {{}}, must exceed its inner h, {{}}."
            raise GeometryError("h", message, outer.h, inner.h)
        if link <= 0:
            message = f"the {name}'s outer face needs a larger R - h than its dish, but has {{}} against {{}}."
            raise GeometryError("R", message, outer.effective_radius, inner.effective_radius)
        dish_edge = sagitta(inner.R, inner.dish_diameter) - inner.h
        side = dish_edge - (sagitta(outer.R, outer.b) - outer.h)
        if side <= 0:
            raise GeometryError("h", f"the {name}'s faces cross at its rim; it must be over {{}} thicker.", -side)


def _check_clearances(stack: Stack) -> None:
    for lower, upper in combinations(build_parts(stack), 2):
        overlap = _overlap(lower, upper)
        if overlap > 1e-9 * stack.size:
            message = f"the {lower.name} and the {upper.name} collide at rest, by {{}}. Lower the rings or raise h."
            raise GeometryError("ring_height", message, overlap)


def _overlap(lower: Part, upper: Part) -> float:
    """How far the lower part reaches above the upper one's underside. Faces can first meet only at a corner."""
    overlap = 0.0
    for r in {segment.end[0] for part in (lower, upper) for segment in part.profile.segments}:
        below, above = lower.profile.span(r), upper.profile.span(r)
        if below and above:
            overlap = max(overlap, lower.rest_height + below[1] - upper.rest_height - above[0])
    return overlap
