"""True and effective friction coefficients (Sarlis and Constantinou 2013, equations 3-34 and 3-47).

The true coefficient is friction force over normal force at the interface. The effective one is the shear,
over the load, at which that surface starts to slide; test reports and series models use it.
"""

from collections.abc import Sequence

import numpy as np

from mbd.geometry.stack import Stack


def effective_friction(stack: Stack, true: Sequence[float]) -> list[float]:
    moments = [mu * surface.R for mu, surface in zip(true, stack.surfaces, strict=True)]
    effective = np.zeros(len(moments))
    for side in _sides(stack):
        # Each sliding surface adds one block to the hull of (effective radius, friction moment) from the core out.
        radii = np.array([0.0, *(stack.surfaces[i].effective_radius for i in side)])
        side_moments = np.array([0.0, *(moments[i] for i in side)])
        start = 0
        while start < len(side):
            slopes = (side_moments[start + 1 :] - side_moments[start]) / (radii[start + 1 :] - radii[start])
            first = start + 1 + int(np.argmin(slopes))
            for position in range(start + 1, first + 1):
                effective[side[position - 1]] = slopes[position - start - 1]
            start = first
    return [float(mu) for mu in effective]


def true_friction(stack: Stack, effective: Sequence[float]) -> list[float]:
    true = np.zeros(len(stack.surfaces))
    for side in _sides(stack):
        radius = moment = 0.0
        for position, i in enumerate(side):
            surface = stack.surfaces[i]
            own_moment = moment + effective[i] * (surface.effective_radius - radius)
            true[i] = own_moment / surface.R
            if all(effective[i] <= effective[outer] for outer in side[position + 1 :]):
                radius, moment = surface.effective_radius, own_moment
    return [float(mu) for mu in true]


def _sides(stack: Stack) -> tuple[range, range]:
    """The lower and the upper surfaces, each from the core outwards."""
    return range(stack.core - 1, -1, -1), range(stack.core, len(stack.surfaces))
