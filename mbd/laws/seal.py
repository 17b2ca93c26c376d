"""The rubber seal between the outer slide plates, as strands that carry tension only."""

import math
from dataclasses import dataclass

from mbd.geometry.parts import build_parts
from mbd.geometry.stack import Stack
from mbd.jit import kernel, stage
from mbd.laws.vectors import Vector

STRANDS = 16
RUBBER_FRICTION = 0.8  # on dry steel


@dataclass(frozen=True)
class Seal:
    incompressible: bool  # it thins as it stretches; otherwise it is linear
    modulus: float
    thickness: float
    attachment: float  # distance from each plate's sliding edge
    bulge: float  # slack at rest
    friction: float = RUBBER_FRICTION


@dataclass(frozen=True)
class SealEnd:
    """Where the seal meets one plate. Heights are in that plate's frame."""

    part: int
    radius: float
    attachment: float
    tip: float  # of the ring that the seal bends over
    facing: int  # +1 where the other plate is above


def seal_ends(stack: Stack, attachment: float) -> tuple[SealEnd, SealEnd]:
    """The bottom and top ends. An attachment beyond the ring's tip is taken at the tip."""
    parts, ends = build_parts(stack), []
    for part, facing in ((1, 1), (len(parts) - 2, -1)):
        side = next(segment for segment in parts[part].profile.segments if segment.role == "side")
        (radius, edge), (_, tip) = (side.start, side.end)[::facing]
        ends.append(SealEnd(part, radius, edge + facing * min(attachment, abs(tip - edge)), tip, facing))
    return ends[0], ends[1]


def free_length(stack: Stack, seal: Seal) -> float:
    """The installed length plus the bulge."""
    parts = build_parts(stack)
    bottom, top = seal_ends(stack, seal.attachment)
    rise = parts[top.part].rest_height - parts[bottom.part].rest_height
    step = bottom.radius - top.radius
    lengths = (
        strand_length((-end.facing * step, 0.0, rise + end.facing * (other.attachment - end.tip)), _run(end))[0]
        for end, other in ((bottom, top), (top, bottom))
    )
    return max(lengths) + seal.bulge


def _run(end: SealEnd) -> float:
    return abs(end.tip - end.attachment)


def strand_rigidity(stack: Stack, seal: Seal) -> float:
    """E·A of one strand."""
    bottom, top = seal_ends(stack, seal.attachment)
    return math.pi * (bottom.radius + top.radius) * seal.thickness * seal.modulus / STRANDS


@stage
def strand_length(far_end: Vector, run: float) -> tuple[float, Vector]:
    """A strand's length, and its gradient with respect to the far end.

    `far_end` is measured from the ring's tip: outwards, along the ring, and towards the other plate. The
    strand is attached `run` short of the tip, and bends over the tip when the far end lies inwards of it.
    The length is continuous in `far_end`, so the seal stores energy and makes none.
    """
    out, along, up = far_end
    bent = out < 0.0
    free_rise = max(up, 0.0) if bent else up + run
    on_plate = run + min(up, 0.0) if bent else 0.0
    free = max(math.sqrt(out * out + free_rise * free_rise), 1e-12)
    unfolded = abs(on_plate) + free
    length = math.sqrt(unfolded * unfolded + along * along)
    share = unfolded / (length * free)
    rise = math.copysign(free, on_plate) if bent and up < 0.0 else free_rise
    return length, (share * out, along / length, share * rise)


@stage
def strand_tension(length: float, free_length: float, rigidity: float, incompressible: bool) -> float:
    """Sarlis and Constantinou (2013), equations 5-18 and 5-19."""
    stiffness = rigidity * free_length / (length * length) if incompressible else rigidity / free_length
    return stiffness * max(0.0, length - free_length)


@kernel
def strand_energy(length: float, free_length: float, rigidity: float, incompressible: bool) -> float:
    stretch = max(1.0, length / free_length)
    density = math.log(stretch) + 1.0 / stretch - 1.0 if incompressible else 0.5 * (stretch - 1.0) ** 2
    return rigidity * free_length * density
