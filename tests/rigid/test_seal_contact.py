"""The seal against the rings and the slider."""

import math

import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import mbd
from mbd.rigid.kernels.hoops import _shortest_way


@pytest.mark.parametrize(
    ("start", "end"), [((0.77, 0.1, 0.02), (1.0, 0.3, -0.2)), ((0.7, -0.3, 0.05), (1.05, -0.25, -0.1))]
)
def test_a_strand_takes_the_shortest_way_round_a_lip(start, end):
    def length(angle):
        point = (0.79 * math.cos(angle), 0.79 * math.sin(angle), 0.0)
        return math.dist(start, point) + math.dist(point, end)

    crossing = np.add(start, start[2] / (start[2] - end[2]) * np.subtract(end, start))
    x, y, _ = _shortest_way(start, end, tuple(0.79 * crossing / np.linalg.norm(crossing)))
    assert length(math.atan2(y, x)) == pytest.approx(minimize_scalar(length, bounds=(-1, 1)).fun, abs=1e-7)


def against_a_tall_ring(variant, friction):
    """Steel is smooth here, so only rubber can pull the plate's edge up."""
    bearing = {"edge_friction": 0, "ring_height": [38, 19, 19, 70]}
    tables = variant("uplift-1000", bearing=bearing, solver={"duration": 4})
    tables["bearing"]["seal"] |= {"attachment": 25, "friction": friction}
    return mbd.run(tables).data.isel(bearing=0)


def test_ring_4_drags_the_seal_upwards(variant):
    smooth, rubbery = (against_a_tall_ring(variant, friction) for friction in (0, 1))

    def lift(result, start, end):
        return -float(result["force"].sel(time=slice(start, end), axis="z").mean())

    assert lift(smooth, 3.6, 3.9) < 0, "the lip only presses the strands down"
    assert lift(rubbery, 3.6, 3.9) > 0.02 * rubbery["seal_force"].sel(time=3.7)


def test_the_seal_catches_a_slider_that_is_thrown_out_and_makes_no_energy():
    """Nothing has weight, and the slider leaves through the gap between its two plates."""
    seal = {"modulus": "100 MPa", "thickness": 1.52, "attachment": 50, "friction": 0}
    parts = [
        {"name": "bottom slide plate", "shift": [0, 0, 3000]},
        {"name": "rigid slider", "shift": [0, 0, 3200], "velocity": [1500, 0, 0]},
        {"name": "top slide plate", "shift": [0, 0, 3400]},
    ]
    tables = {"units": "kN, mm", "load": {"vertical": 0}, "motion": {"uplift": 9000}, "ground": {"z": "-1 g"}}
    tables |= {"bearing": {"preset": "full-b", "seal": seal | {"bulge": 405}}, "initial": {"parts": parts}}
    result = mbd.run(tables | {"solver": {"duration": 0.2}})
    assert result["edge_force"].max() == 0 and result["normal_force"].max() == 0
    assert result["part_velocity"][-1, 0, 2, 0] < 1.45
    kinetic, elastic = result["energy"].sel(term=["kinetic", "elastic"]).values.T
    assert np.abs(kinetic + elastic).max() < 0.02 * elastic.max()
