"""Each friction law against its formula, driven as the engines drive it."""

import math

import numpy as np
import pytest

import mbd
from mbd.laws.friction import FRICTION, advance_coefficient, friction_record

AREA = math.pi * 0.4**2 / 4
SINGLE = {"type": "single", "R": 2.235, "h": 0.1, "d": 0.3, "b": 0.4, "friction": 0.1}


def bearing(table):
    tables = {"units": "N, m", "bearing": table, "load": {"vertical": 1e6}, "solver": {"duration": 1}}
    return mbd.load_scenario(tables).problem.bearings[0]


def law(**tables):
    made = bearing(SINGLE | tables)
    return np.array([friction_record(made.friction[0], made.stack.surfaces[0])], FRICTION).view(np.recarray)[0]


def test_speed_and_load():
    keys = {"slow": 0.04, "rate": 20, "rate_per_load": 1e-5, "rate_per_load_squared": 2e-12}
    record = law(friction_law=keys | {"reference_load": 1e6, "load_exponent": 0.7, "slow_load_exponent": 0.9})
    fast, slow = 0.1 * 2**-0.3, 0.04 * 2**-0.1
    expected = fast - (fast - slow) * math.exp(-(20 + 20 + 8) * 0.02)
    assert advance_coefficient(record, 2e6, 0.02, 0.0, 1e-4) == pytest.approx(expected)
    assert advance_coefficient(record, 0.0, 10.0, 0.0, 1e-4) == pytest.approx(0.1 * 0.1**-0.3)


def test_breakaway_happens_once():
    record = law(friction_law={"breakaway": 0.3}, yield_displacement=1e-4)
    seen = [advance_coefficient(record, 1e6, 0.0, offset, 1e-4) for offset in (0.05, 0.0502, 0.0504, 0.05)]
    assert seen == [0.3, 0.3, 0.1, 0.1]


def test_degradation():
    record = law(friction_law={"degradation": 5e5, "degradation_exponent": 0.5})
    for _ in range(100):
        coefficient = advance_coefficient(record, 1e6, 0.5, 0.0, 0.01)
    assert coefficient == pytest.approx(0.1 * math.exp(-math.sqrt(0.5)))


def test_a_pulse_of_heat_warms_and_cools_as_a_half_space_does_whatever_the_steps():
    record, time, flux = law(heating={}), 0.0, 0.1 * 1e6 * 0.5 / AREA
    for offset, until in ((0.0, 2.0), (0.21, 5.0)):
        for dt in np.diff(np.sort([time, until, *np.random.default_rng(1).uniform(time, until, 3000)])):
            assert advance_coefficient(record, 1e6, 0.5, offset, dt) == 0.1
        time = until
        expected = 2 * flux / 18 * math.sqrt(4.44e-6 / math.pi) * (math.sqrt(time) - math.sqrt(time - 2))
        assert record.heat["temperature"] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize(
    ("keys", "cold_share"),
    [({"rate": 0.01}, lambda T: math.exp(-0.01 * T)), ({"temperatures": [10, 90]}, lambda T: (90 - T) / 80)],
)
def test_heat_softens_friction(keys, cold_share):
    record = law(heating={"hot": 0.04} | keys)
    for _ in range(100):
        advance_coefficient(record, 1e6, 0.5, 0.0, 0.01)
    temperature = record.heat["temperature"]
    assert 20 < temperature < 80
    assert advance_coefficient(record, 1e6, 0.0, 0.0, 0.0) == pytest.approx(0.04 + 0.06 * cold_share(temperature))


def test_every_coefficient_is_effective_when_the_main_one_is():
    effective = [0.08, 0.05, 0.05, 0.11]
    table = {"preset": "full-b", "effective_friction": effective}
    made = bearing(table | {"friction_law": {"slow": [mu / 2 for mu in effective], "rate": 50}})
    assert [each.slow for each in made.friction] == pytest.approx([each.coefficient / 2 for each in made.friction])


def test_a_single_with_one_surface_has_the_textbook_length():
    assert bearing(SINGLE).stack.link_lengths() == pytest.approx([2.135])


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"friction_law": {"slow": 0.05}}, "slow needs rate"),
        ({"friction_law": {"load_exponent": 0.7}}, "needs reference_load"),
        ({"friction_law": {"breakaway": [0.1, 0.2, 0.3]}}, "friction_law.breakaway.*3 are listed"),
        ({"friction_law": {"slow": 0.05, "rate": "5 m/s"}}, "not a unit of time per length"),
        ({"heating": {"hot": 0.05}}, "one of rate"),
        ({"heating": {"hot": 0.2, "rate": 0.01}}, "would rise with heat"),
        ({"heating": {"hot": 0.05, "temperatures": [50, 20]}}, "must rise"),
        ({"effective_friction": 0.1}, "give one of"),
    ],
)
def test_an_incomplete_law_is_refused(tables, message):
    with pytest.raises(mbd.InputError, match=message):
        bearing(SINGLE | tables)
