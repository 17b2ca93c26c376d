"""Keeping edge contacts from making energy where their geometry jumps.

A contact may pass from one arc to the next, with its depth. But a corner can also slip off another, or come round a
broken ring's end, when it is already deep. So a pair's springs may gain in a step only what others of them lose.
The rest of a sudden depth is excused, and what a spring held when it slipped off is lost.
"""

import math

from mbd.jit import Record, kernel
from mbd.laws.contact import capped_spring

SLACK = 1.5  # on the movement of one step
ROUNDING = 1e-3  # of the depth; the search's own error is far less


@kernel
def note_depth(probe: Record, pair: Record, overlap: float, depth_rate: float, speed: float, dt: float) -> None:
    """Compare a new overlap with what the bodies' movement can account for."""
    probe.excused = min(probe.excused, overlap)
    depth, expected = overlap - probe.excused, max(0.0, probe.depth + probe.depth_rate * dt)
    margin = ROUNDING * expected + SLACK * max(speed, probe.speed) * dt
    probe.gain = 0.5 * probe.stiffness * max(0.0, depth * depth - (expected + margin) ** 2)
    pair.gained += probe.gain
    if depth < expected - margin:
        pair.lost += capped_spring(expected, probe.stiffness, probe.limit)[1]
        pair.lost -= capped_spring(depth, probe.stiffness, probe.limit)[1]
    probe.depth, probe.depth_rate, probe.speed = depth, depth_rate, speed


@kernel
def excuse(probe: Record, pair: Record) -> None:
    if probe.gain > 0.0 and pair.gained > pair.lost:
        unearned = probe.gain * (1.0 - pair.lost / pair.gained)
        depth = math.sqrt(max(0.0, probe.depth**2 - 2.0 * unearned / probe.stiffness))
        probe.depth, probe.excused = depth, probe.excused + probe.depth - depth


@kernel
def book_losses(pair: Record, clock: Record) -> None:
    if clock.tore:
        clock.fracture += max(0.0, pair.lost - pair.gained)
    else:
        clock.damping += max(0.0, pair.lost - pair.gained)
    pair.lost = pair.gained = 0.0
