"""Friction dampers between a floor and its brace.

The exact law finds the force that stops all slip by the end of the step, and bounds it (De la Cruz et al. 2007).
Dimova's velocity law allows a creep in proportion to the force, and her hysteretic law a stiff spring. All three
are implicit, because an explicit spring would ring ever harder under steps that shorten with its speed.
"""

import math

import numpy as np

from mbd.jit import Record, kernel

MAX_SWEEPS = 100
CONVERGED = 1e-9  # of the slip force
EXACTNESS = 10.0  # n in Dimova's correctness condition
LEAST_RESERVE = 0.02  # of the slip force, so that the approach to it ends
APPROACH = 0.25  # of the time left until that condition would fail, which one step may use


@kernel
def add_damper_forces(dampers: np.ndarray, responses: np.ndarray, freedoms: np.ndarray, clock: Record) -> None:
    """Call it once the freedoms have their other accelerations. `responses` are those to each damper's unit force."""
    for k in range(len(dampers)):
        damper = dampers[k]
        damper.speed = freedoms[damper.floor].velocity - freedoms[damper.brace].velocity
        damper.last_force, damper.force = damper.force, 0.0
        _set_force(damper, responses[k], freedoms, damper.last_force)
    for _ in range(MAX_SWEEPS):
        change = 0.0
        for k in range(len(dampers)):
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
    if damper.stiffness > 0.0:
        give = 1.0 / (damper.stiffness * kick)
        return _set_force(damper, response, freedoms, (unresisted + give * damper.last_force) / (yielding + give))
    creep = damper.band / (damper.forwards if unresisted > 0.0 else damper.backwards)
    return _set_force(damper, response, freedoms, unresisted / (yielding + creep))


@kernel
def _is_sliding(damper: Record, speed: float) -> bool:
    at_limit = damper.force >= (1 - CONVERGED) * damper.forwards or -damper.force >= (1 - CONVERGED) * damper.backwards
    return damper.band > 0.0 and at_limit and abs(speed) >= damper.band


@kernel
def _time_to_slide(damper: Record, kick: float) -> float:
    change = damper.force - damper.last_force
    reserve = damper.forwards - damper.force if change > 0.0 else damper.backwards + damper.force
    return kick * max(reserve, LEAST_RESERVE * damper.forwards) / abs(change)


@kernel
def review_dampers(dampers: np.ndarray, freedoms: np.ndarray, clock: Record) -> float:
    """Call it after the kick. Returns the longest next step that keeps Dimova's correctness condition.

    While a damper slides, its speeds at the two ends of a step must have a product above ε²·(1 − 1/n).
    """
    longest = np.inf
    for damper in dampers:
        floor, brace = freedoms[damper.floor], freedoms[damper.brace]
        speed, least = floor.velocity - brace.velocity, damper.band**2 * (1 - 1 / EXACTNESS)
        clock.power_rubbed += damper.force * (damper.speed + speed) / 2
        rate = _slip_rate(damper, freedoms)
        jerk, damper.last_rate = abs(rate - damper.last_rate) / clock.kick, rate
        damper.breaches += damper.sliding and damper.speed * speed <= least
        damper.sliding = _is_sliding(damper, speed)
        if damper.band > 0.0:
            # Half of the next kick is already fixed, so the steps must shorten before a slide starts too.
            longest = min(longest, APPROACH * _time_to_slide(damper, clock.kick))
        if abs(speed) >= damper.band > 0.0:
            room = abs(speed) - least / abs(speed)
            longest = min(longest, APPROACH * room / (abs(rate) + math.sqrt(room * jerk)))
    return longest
