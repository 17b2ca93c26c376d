"""A bearing's exact force under slow motion along one line (Sarlis and Constantinou 2013, sections 2 and 3).

Angles are small, the parts have no mass, friction is Coulomb's and the rings are rigid. The inner parts between
any two surfaces i and j then slide as one pendulum, as soon as

    Σ L·(F/W − tilt) = μi·Ri + μj·Rj

summed over those parts, and until either surface meets its ring. The force is linear in between, so the curve
is found corner by corner. This holds for any number of surfaces, and any order of friction.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from mbd.geometry.stack import Stack

_TOLERANCE = 1e-11


class _Chain:
    def __init__(self, stack: Stack, friction: Sequence[float]) -> None:
        count, radii = len(stack.surfaces), np.array([surface.R for surface in stack.surfaces])
        self.links, self.limits = stack.link_lengths(), np.array([surface.d for surface in stack.surfaces]) / radii
        self.first, self.last = np.array(list(combinations(range(count), 2))).T
        parts = np.arange(count - 1)
        self.blocks = (parts >= self.first[:, None]) & (parts < self.last[:, None])
        moments = radii * friction
        self.resistance = moments[self.first] + moments[self.last]
        self.tilts, self.shear = np.zeros(count - 1), 0.0

    @property
    def displacement(self) -> float:
        return float(self.links @ self.tilts)

    def advance(self, target: float) -> bool:
        """Go to the next corner on the way to a displacement. Returns False at the target, or at capacity."""
        sign, to_go = np.sign(target - self.displacement), abs(target - self.displacement)
        turns = sign * np.diff(self.tilts, prepend=0.0, append=0.0)
        free = (turns < self.limits - _TOLERANCE)[self.first] & (turns > _TOLERANCE - self.limits)[self.last]
        if to_go < _TOLERANCE or not free.any():
            return False
        slack = self.resistance - sign * self.blocks @ (self.links * (self.shear - self.tilts))
        moving = self.blocks[free & (slack < _TOLERANCE)].any(axis=0)
        resting, turning = self.blocks @ (self.links * ~moving), np.diff(moving, prepend=0.0, append=0.0)
        waiting = free & (resting > 0)
        to_slip, to_ring = slack[waiting] / resting[waiting], (self.limits - turning * turns)[turning != 0]
        to_target = [to_go / (self.links @ moving)] if moving.any() else []
        change = sign * min([*to_slip, *to_ring, *to_target])
        self.shear, self.tilts = self.shear + change, self.tilts + change * moving
        return True


def force_path(stack: Stack, friction: Sequence[float], reversals: Sequence[float]) -> np.ndarray:
    """The corners (displacement, shear over load) from rest through each displacement in turn, or to capacity."""
    chain, corners = _Chain(stack, friction), [(0.0, 0.0)]
    for target in reversals:
        while chain.advance(target):
            corners.append((chain.displacement, chain.shear))
    return np.array(corners)


def loading_branch(stack: Stack, friction: Sequence[float]) -> np.ndarray:
    """The transition points, from the first sliding to the capacity. `friction` holds true values."""
    return force_path(stack, friction, [2 * stack.capacity])[1:]


def force_history(stack: Stack, friction: Sequence[float], displacement: np.ndarray) -> np.ndarray:
    """Shear over load at each sample of a displacement that starts from rest, and stays within capacity."""
    chain, shear = _Chain(stack, friction), np.zeros(len(displacement))
    moves = np.flatnonzero(np.diff(displacement))
    turns = moves[1:][np.diff(np.sign(np.diff(displacement)[moves])) != 0]
    for start, end in zip([0, *turns], [*turns, len(displacement) - 1], strict=True):
        corners, sign = [(chain.displacement, chain.shear)], np.sign(displacement[end] - displacement[start])
        while chain.advance(displacement[end]):
            corners.append((chain.displacement, chain.shear))
        u, f = np.transpose(corners)
        shear[start + 1 : end + 1] = np.interp(sign * displacement[start + 1 : end + 1], sign * u, f)
    return shear
