"""Friction dampers between a floor and its brace.

The exact law finds the force that stops all slip by the end of the step, and bounds it (De la Cruz et al. 2007).
Dimova's velocity law allows a creep in proportion to the force, and her hysteretic law a stiff spring.
"""

import math

import numpy as np

from mbd.fullcontact.structure import present_velocity
from mbd.jit import Record, kernel

MAX_SWEEPS = 100
CONVERGED = 1e-9  # of the slip force
EXACTNESS = 10.0  # n in Dimova's correctness condition
APPROACH = 0.25  # of the time left until that condition would fail, which one step may use


@kernel
def add_damper_forces(dampers: np.ndarray, responses: np.ndarray, freedoms: np.ndarray, clock: Record) -> None:
    """Call it once the freedoms have their other accelerations. `responses` are those to each damper's unit force."""
    for k in range(len(dampers)):
        damper = dampers[k]
        damper.speed = freedoms[damper.floor].velocity - freedoms[damper.brace].velocity
        force, damper.force = damper.force + damper.stiffness * damper.speed * clock.last_dt, 0.0
        _set_force(damper, responses[k], freedoms, force)
    for _ in range(MAX_SWEEPS):
        change = 0.0
        for k in range(len(dampers)):
            if dampers[k].stiffness == 0.0:
                change = max(change, _relax(dampers[k], responses[k], freedoms, clock.kick))
        if change < CONVERGED:
            break


@kernel
def _slip_rate(damper: Record, freedoms: np.ndarray) -> float:
    return freedoms[damper.floor].acceleration - freedoms[damper.brace].acceleration


@kernel
def _set_force(damper: Record, response: np.ndarray, freedoms: np.ndarray, force: float) -> float:
    change = min(damper.forwards, max(-damper.backwards, force)) - damper.force
    damper.force += change
    for k in range(len(freedoms)):
        freedoms[k].acceleration -= response[k] * change
    return abs(change) / damper.forwards


@kernel
def _relax(damper: Record, response: np.ndarray, freedoms: np.ndarray, kick: float) -> float:
    yielding = kick * damper.mobility
    unresisted = damper.speed + kick * _slip_rate(damper, freedoms) + yielding * damper.force
    creep = damper.band / (damper.forwards if unresisted > 0.0 else damper.backwards)
    return _set_force(damper, response, freedoms, unresisted / (yielding + creep))


@kernel
def _is_sliding(damper: Record, speed: float) -> bool:
    at_limit = damper.force >= (1 - CONVERGED) * damper.forwards or -damper.force >= (1 - CONVERGED) * damper.backwards
    return damper.band > 0.0 and at_limit and abs(speed) >= damper.band


@kernel
def review_dampers(dampers: np.ndarray, freedoms: np.ndarray, clock: Record) -> float:
    """Call it after the kick. Returns the longest next step that keeps Dimova's correctness condition.

    While a damper slides, its speeds at the two ends of a step must have a product above ε²·(1 − 1/n).
    """
    longest = np.inf
    for damper in dampers:
        floor, brace = freedoms[damper.floor], freedoms[damper.brace]
        clock.power_rubbed += damper.force * (present_velocity(floor, clock) - present_velocity(brace, clock))
        speed, least = floor.velocity - brace.velocity, damper.band**2 * (1 - 1 / EXACTNESS)
        damper.breaches += damper.sliding and damper.speed * speed <= least
        damper.sliding = _is_sliding(damper, speed)
        # Half of the next kick is already fixed, so a ringing spring needs short steps before it slides too.
        is_fast = abs(speed) >= damper.band > 0.0
        if is_fast or damper.stiffness > 0.0:
            room = abs(speed) - least / abs(speed) if is_fast else damper.band
            ringing = 0.0 if damper.sliding else math.sqrt(damper.stiffness * damper.mobility) * abs(speed)
            longest = min(longest, APPROACH * room / (abs(_slip_rate(damper, freedoms)) + ringing))
    return longest
