"""Normal contact, and the strength of restrainer rings."""

import math

from mbd.geometry.stack import Surface
from mbd.jit import kernel

RING_YIELD_STRESS = 172e6  # Pa
RING_WEDGE = math.pi / 3  # the arc of a ring that resists a slider, and that breaks off


@kernel
def normal_force(depth: float, depth_rate: float, stiffness: float, damping: float) -> float:
    """A spring and dashpot that only push."""
    return max(0.0, stiffness * depth + damping * depth_rate) if depth > 0.0 else 0.0


def ring_strength(surface: Surface, yield_stress: float = RING_YIELD_STRESS) -> float:
    """Shear strength of a 60° wedge (Sarlis and Constantinou 2013, equation 4-18)."""
    return RING_WEDGE / 2 * surface.ring_thickness * (surface.dish_diameter + surface.ring_thickness) * yield_stress
