import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import mbd


@pytest.mark.parametrize("damping", [0.0, 0.05, 0.3])
def test_a_sudden_steady_acceleration_overshoots_by_the_closed_form(damping):
    spectrum = mbd.response_spectrum(np.linspace(0, 10, 501), np.full(501, 2.0), [0.05, 0.5, 2.0], damping)
    overshoot = math.exp(-math.pi * damping / math.sqrt(1 - damping**2))
    assert spectrum.psa[0] == pytest.approx(2.0 * (1 + overshoot), rel=1.3e-3)


def test_the_peak_after_a_short_pulse_counts():
    period, length = 4.0, 0.2
    spectrum = mbd.response_spectrum([0, length], [1, 1], [period], 0.0)
    assert spectrum.psa[0, 0] == pytest.approx(2 * math.sin(math.pi * length / period), rel=1e-9)
    assert spectrum.psv == pytest.approx(spectrum.sd * 2 * math.pi / period)


def test_uneven_samples_agree_with_a_general_integrator():
    random = np.random.default_rng(1)
    time = np.cumsum(random.choice([0.01, 0.02], 150))
    base = random.normal(size=150)
    omega, damping = 2 * math.pi / 0.4, 0.02

    def rates(t, state):
        return state[1], -np.interp(t, time, base, right=0) - 2 * damping * omega * state[1] - omega**2 * state[0]

    motion = solve_ivp(rates, (time[0], time[-1] + 0.4), [0, 0], max_step=1e-3, rtol=1e-8, atol=1e-12)
    spectrum = mbd.response_spectrum(time, base, [0.4], [damping])
    assert spectrum.sd[0, 0] == pytest.approx(np.abs(motion.y[0]).max(), rel=1.3e-3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"damping": 5}, "0.05"), ({"periods": [0]}, "periods"), ({"time": [0, 0, 1]}, "time must rise")],
)
def test_bad_arguments_are_named(change, cause):
    with pytest.raises(mbd.InputError, match=cause):
        mbd.response_spectrum(**{"time": [0, 1, 2], "acceleration": [0, 1, 0]} | change)
