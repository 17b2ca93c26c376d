"""The top surface while the top plate is lifted, or rests on the slider's edge.

The two centres of curvature are then apart, by the surface's `mismatch`. A load on the edge pushes them together,
but the resultant cannot leave the slider's rim, which bounds the push.
"""

import numpy as np

from mbd.fullcontact.planar import inner, length, limited, times
from mbd.fullcontact.surfaces import mismatch_of, rise_of, upright
from mbd.jit import Record, kernel


@kernel
def _rise_at_centre(surface: Record, slider: Record, mismatch: complex) -> float:
    return 0.5 * inner(mismatch, mismatch) / abs(surface.arm) - inner(mismatch, slider.lean)


@kernel
def edge_rise(surface: Record, slider: Record, mismatch: complex) -> float:
    """How much higher than its seated height the top plate is when it touches the slider's rim."""
    return _rise_at_centre(surface, slider, mismatch) + surface.rim_angle * length(mismatch)


@kernel
def touching_height(parts: np.ndarray, surfaces: np.ndarray) -> float:
    top = len(surfaces) - 1
    height = edge_rise(surfaces[top], parts[top], mismatch_of(surfaces[top], parts[top], parts[top + 1]))
    for i in range(top + 1):
        height += rise_of(surfaces[i], parts[i], parts[i + 1])
    return height


@kernel
def seated_step(surface: Record, lower: Record, upper: Record) -> float:
    """From one part's origin up to the next one's, without the small angles of `rise_of`."""
    return surface.below * upright(lower) - surface.above * upright(upper)


@kernel
def height_left_out(parts: np.ndarray, surfaces: np.ndarray) -> float:
    height = 0.0
    for i in range(len(surfaces)):
        surface, lower, upper = surfaces[i], parts[i], parts[i + 1]
        height += seated_step(surface, lower, upper) - (surface.below - surface.above) - rise_of(surface, lower, upper)
    return height


@kernel
def follow_edge(bearing: Record, surface: Record, slider: Record, plate: Record, gap: float, clock: Record) -> None:
    """Call it before the surface's forces. `gap` is the plate's clearance above the slider's rim."""
    mismatch = mismatch_of(surface, slider, plate)
    slider.moment += times(bearing.load, mismatch)
    # The drop onto the seat releases more energy than the closing needs. The rest is lost in the impact.
    drop = surface.rim_angle * (length(surface.mismatch) - length(mismatch))
    clock.damping += inner(bearing.edge_push, mismatch - surface.mismatch) + surface.load * drop

    offset = length(surface.sliding)
    if offset <= surface.capacity:
        surface.overridden = False
    else:
        leading_gap = gap + surface.rim_angle * (length(mismatch) - inner(mismatch, surface.sliding) / offset)
        surface.overridden |= leading_gap > surface.ring_height


@kernel
def closing_velocity(bearing: Record, wanted: complex) -> complex:
    """The model has no vertical inertia to slow a landing, so the speed is capped instead."""
    return limited(wanted, bearing.closing_speed)


@kernel
def bounded_shear(bearing: Record, surface: Record, slider: Record) -> complex:
    slope = times(1.0 / abs(surface.arm), surface.mismatch) - slider.lean
    centred = surface.friction + surface.ring + times(surface.load, slope)
    bearing.edge_push = limited(surface.shear - centred, surface.load * surface.rim_angle)
    return centred + bearing.edge_push
