"""Elastic response spectra, exact for an acceleration that is linear between its samples."""

import math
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
    step = float(np.quantile(np.diff(t), 0.1))  # of uneven samples, the finer ones
    intervals = round((t[-1] - t[0]) / step)
    sd = np.empty((len(ratios), len(periods)))
    for column, period in enumerate(periods):
        # An oscillator much quicker than the samples follows the base, and needs no finer steps.
        points = intervals * math.ceil(POINTS_PER_PERIOD * step / max(period, step))
        fine, fine_step = np.linspace(t[0], t[-1], min(points, MAX_POINTS) + 1, retstep=True)
        load = -np.interp(fine, t, base)
        sd[:, column] = [_peak_displacement(load, float(fine_step), period, ratio) for ratio in ratios]
    return Spectrum(periods, ratios, sd)


def _peak_displacement(load: np.ndarray, step: float, period: float, damping: float) -> float:
    """With the oscillator's pole p, z' = p z + load has the displacement Im(z) / Im(p)."""
    from scipy.signal import lfilter

    pole = 2 * math.pi / period * complex(-damping, math.sqrt(1 - damping**2))
    growth = np.expm1(pole * step)
    of_end = (growth / (pole * step) - 1) / pole
    of_start = growth / pole - of_end
    z = lfilter([1.0], [1.0, -(1 + growth)], of_start * load[:-1] + of_end * load[1:])
    # The free vibration first turns when its velocity, Im(p z) / Im(p), is zero.
    turning = -np.angle(pole * z[-1]) % math.pi / pole.imag
    free = z[-1] * np.exp(pole * turning)
    return float(max(np.abs(z.imag).max(), abs(free.imag)) / pole.imag)
