"""Elastic response spectra, exact for an acceleration that is linear between its samples."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mbd.errors import InputError

PERIODS = np.geomspace(0.02, 10.0, 100)  # s
POINTS_PER_PERIOD = 64  # a peak between two of them is then missed by at most 0.12 %
MAX_POINTS = 20_000_000


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Peak responses of linear oscillators, in SI. `sd`, `psv` and `psa` are (damping, period)."""

    periods: np.ndarray
    damping: np.ndarray  # fractions of critical
    sd: np.ndarray

    @property
    def psv(self) -> np.ndarray:
        return self.sd * (2 * math.pi / self.periods)

    @property
    def psa(self) -> np.ndarray:
        return self.sd * (2 * math.pi / self.periods) ** 2


def response_spectrum(
    time: ArrayLike, acceleration: ArrayLike, periods: ArrayLike | None = None, damping: ArrayLike = 0.05
) -> Spectrum:
    """The spectrum of a base acceleration [m/s²], for oscillators that start at rest.

    The free vibration after the last sample counts. The default periods run from 0.02 to 10 s.
    """
    t, base = np.asarray(time, float), np.asarray(acceleration, float)
    periods = np.array(PERIODS if periods is None else periods, float).ravel()
    ratios = np.array(damping, float).ravel()
    if t.ndim != 1 or t.shape != base.shape or len(t) < 2 or not np.isfinite([t, base]).all() or min(np.diff(t)) <= 0:
        raise InputError("a spectrum needs two or more finite accelerations, each with its time, and time must rise.")
    if not len(periods) or not np.all((periods >= 1e-4) & (periods <= 1e3)):
        raise InputError("periods must lie between 0.0001 and 1000 s.")
    if not len(ratios) or not np.all((ratios >= 0) & (ratios < 1)):
        raise InputError("damping is a fraction of critical, from 0 to below 1: write 5 % as 0.05.")
    step = _usual_step(t)
    sd = np.empty((len(ratios), len(periods)))
    for column, period in enumerate(periods):
        fine, fine_step = _fine_times(t[0], t[-1], step, period)
        load = -np.interp(fine, t, base)
        sd[:, column] = [_peak_displacement(load, fine_step, period, ratio) for ratio in ratios]
    return Spectrum(periods, ratios, sd)


def rotd100(components: Sequence[tuple[np.ndarray, np.ndarray]], periods: np.ndarray, damping: float) -> np.ndarray:
    """The greatest pseudo-acceleration in any direction, from two components' times and accelerations.

    It is the peak of the resultant response, so no angles need be tried. A component is zero after its end.
    """
    start, end = min(time[0] for time, _ in components), max(time[-1] for time, _ in components)
    step, peaks = min(_usual_step(time) for time, _ in components), []
    for period in periods:
        fine, fine_step = _fine_times(start, end, step, period)
        loads = np.array([-np.interp(fine, time, values, left=0, right=0) for time, values in components])
        z, pole = _response(loads, fine_step, period, damping)
        # Each half cycle of the free vibration repeats the one before, reversed and no larger.
        free = z[:, -1:] * np.exp(pole * np.linspace(0, math.pi / pole.imag, POINTS_PER_PERIOD))
        peaks.append(math.sqrt(max(np.square(each.imag).sum(axis=0).max() for each in (z, free))) / pole.imag)
    return np.array(peaks) * (2 * math.pi / periods) ** 2


def _usual_step(time: np.ndarray) -> float:
    """Of uneven samples, the finer ones."""
    return float(np.quantile(np.diff(time), 0.1))


def _fine_times(start: float, end: float, step: float, period: float) -> tuple[np.ndarray, float]:
    # An oscillator much quicker than the samples follows the base, and needs no finer steps.
    points = round((end - start) / step) * math.ceil(POINTS_PER_PERIOD * step / max(period, step))
    fine, fine_step = np.linspace(start, end, min(points, MAX_POINTS) + 1, retstep=True)
    return fine, float(fine_step)


def _response(load: np.ndarray, step: float, period: float, damping: float) -> tuple[np.ndarray, complex]:
    """z, and the oscillator's pole p: z' = p z + load has the displacement Im(z) / Im(p)."""
    from scipy.signal import lfilter

    pole = 2 * math.pi / period * complex(-damping, math.sqrt(1 - damping**2))
    growth = np.expm1(pole * step)
    of_end = (growth / (pole * step) - 1) / pole
    of_start = growth / pole - of_end
    return lfilter([1.0], [1.0, -(1 + growth)], of_start * load[..., :-1] + of_end * load[..., 1:]), pole


def _peak_displacement(load: np.ndarray, step: float, period: float, damping: float) -> float:
    z, pole = _response(load, step, period, damping)
    # The free vibration first turns when its velocity, Im(p z) / Im(p), is zero.
    turning = -np.angle(pole * z[-1]) % math.pi / pole.imag
    free = z[-1] * np.exp(pole * turning)
    return float(max(np.abs(z.imag).max(), abs(free.imag)) / pole.imag)
