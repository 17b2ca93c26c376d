"""A slider by itself, under a top plate held far above it, against closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

import mbd
from mbd.geometry.parts import build_parts
from mbd.results.kinematics import rotation_matrices

G = 9.80665


def loose(duration, start, *, radius=2.0, height=0.2, friction=0.0, **solver):
    bearing = {"type": "double", "R": [radius] * 2, "h": [height / 2] * 2, "d": [0.45] * 2, "b": [0.2] * 2}
    return {
        "units": "N, m",
        "bearing": bearing | {"friction": friction, "uplift_friction_multiplier": 1},
        "load": {"vertical": 0},
        "motion": {"uplift": 8.0},
        "initial": {"parts": [{"name": "rigid slider", **start}]},
        "solver": {"duration": duration, **solver},
    }


def slider(tables):
    return build_parts(mbd.load_scenario(tables).problem.bearings[0].stack)[1].properties


def test_a_thrown_part_follows_a_parabola():
    result = mbd.run(loose(0.4, {"shift": [0, 0, 1], "velocity": [0.3, -0.2, 1.0]}))
    t, position = result["time"].values[:, None], result["position"].values[:, 0, 1]
    assert position - position[0] == pytest.approx(t * [0.3, -0.2, 1.0] + t**2 * [0, 0, -G / 2], abs=1e-9)
    assert [event["part"] for event in result.events if event["kind"] == "flight"] == ["rigid slider"]


@pytest.mark.parametrize("units", ["N, m", "kN, mm", "kip, in"])
def test_a_part_falls_49_mm_in_a_tenth_of_a_second_in_any_units(units):
    part = {"name": "top slide plate", "shift": [0, 0, "0.2 m"]}
    tables = {"units": units, "bearing": {"preset": "full-b"}, "load": {"vertical": 0}, "motion": {"uplift": "1 m"}}
    height = mbd.run(tables | {"initial": {"parts": [part]}, "solver": {"duration": 0.1}})["position"][:, 0, 3, 2]
    assert float(height[0] - height[-1]) == pytest.approx(0.04903, abs=1e-5)


def test_the_ground_s_acceleration_acts_on_a_loose_part():
    tables = loose(0.3, {"shift": [0, 0, 1]}) | {"ground": {"x": 2.0, "z": "-1 g"}}
    position = mbd.run(tables)["position"].values[:, 0, 1]
    assert position[-1] - position[0] == pytest.approx([-(0.3**2), 0, 0], abs=1e-9)


def test_a_tumbling_part_keeps_its_momentum_and_precesses_at_euler_s_rate():
    tables = loose(0.9, {"shift": [0, 0, 5], "spin": [7, 0, 20]}, radius=10.0, height=0.1)
    result, solid = mbd.run(tables), slider(tables)
    inertia = np.array([solid.transverse_inertia, solid.transverse_inertia, solid.axial_inertia])
    rotation, spin = rotation_matrices(result["orientation"].values[:, 0, 1]), result["part_spin"].values[:, 0, 1]
    own_spin = np.einsum("tji,tj->ti", rotation, spin)
    momentum = np.einsum("tij,tj->ti", rotation, inertia * own_spin)
    assert momentum == pytest.approx(np.tile(inertia * [7, 0, 20], (len(spin), 1)), abs=1e-6)
    angle = 20 * (inertia[2] / inertia[0] - 1) * result["time"].values
    assert own_spin == pytest.approx(np.column_stack([7 * np.cos(angle), 7 * np.sin(angle), 20 + 0 * angle]), abs=2e-3)


@pytest.mark.parametrize("step_factor", [1.0, 0.5, 0.25])
def test_a_frictionless_slider_swings_as_a_compound_pendulum(step_factor):
    angle, arm = 0.02, 2.0 - 0.1
    start = {"shift": [arm * math.sin(angle), 0, arm * (1 - math.cos(angle))], "rotation": [0, -angle, 0]}
    tables = loose(28.5, start, step_factor=step_factor)
    result, solid = mbd.run(tables), slider(tables)
    t, x = result["time"].values, result["position"].values[:, 0, 1, 0]
    falling = np.flatnonzero((x[:-1] > 0) & (x[1:] <= 0))
    crossings = t[falling] + x[falling] / (x[falling] - x[falling + 1]) * (t[1] - t[0])
    period = 2 * math.pi * math.sqrt((arm + solid.transverse_inertia / (solid.mass * arm)) / G) * (1 + angle**2 / 16)
    assert len(crossings) > 10
    assert np.diff(crossings).mean() == pytest.approx(period, rel=2e-4)
    assert x[t > t[-1] - period].max() == pytest.approx(x[0], rel=0.01)


class Block:
    """A slider three times as tall as it is wide, on a dish that is all but flat (Housner 1963)."""

    corner = np.array([0.1, 0, -0.3])  # from the centre of mass
    radius, tipping = math.hypot(0.1, 0.3), math.atan(0.1 / 0.3)

    def __init__(self):
        solid = slider(self.tables(0.0, 0.0))
        self.squared_rate = solid.mass * G * self.radius / (solid.transverse_inertia + solid.mass * self.radius**2)

    def tables(self, tilt, rate):
        arm = self.radius * np.array([-math.sin(self.tipping - tilt), 0, math.cos(self.tipping - tilt)])
        start = {"shift": self.corner + arm, "rotation": [0, tilt, 0], "spin": [0, rate, 0]}
        start["velocity"] = np.cross(start["spin"], arm)
        start = {key: [float(value) for value in vector] for key, vector in start.items()}
        tables = loose(2.5, start, radius=1000.0, height=0.6, friction=1.0, sink=2e-5)
        tables["bearing"]["yield_displacement"] = 1e-5
        return tables


def test_a_tilted_block_falls_back_in_housner_s_time():
    block, tilt = Block(), 0.2
    result = mbd.run(block.tables(tilt, 0.0))

    def speed(angle):
        return math.sqrt(2 * block.squared_rate * (math.cos(block.tipping - tilt) - math.cos(block.tipping - angle)))

    t, lean = result["time"].values, 2 * np.arcsin(result["orientation"].values[:, 0, 1, 2])
    before = np.argmax(lean < 0.01)
    assert np.interp(-0.01, -lean[: before + 1], t[: before + 1]) == pytest.approx(
        quad(lambda angle: 1 / speed(angle), 0.01, tilt)[0], rel=0.005
    )
    assert lean.min() < -0.05, "it goes on to rock on its other edge"
    assert "rocking" in [event["kind"] for event in result.events]


@pytest.mark.parametrize(("share", "overturns"), [(0.98, False), (1.02, True)])
def test_a_block_overturns_once_it_has_the_energy_to_pass_its_edge(share, overturns):
    block, tilt = Block(), 0.05
    needed = math.sqrt(2 * block.squared_rate * (1 - math.cos(block.tipping - tilt)))
    result = mbd.run(block.tables(tilt, share * needed))
    assert ("overturning" in [event["kind"] for event in result.events]) == overturns
    assert (result.verdict == "collapsed") == overturns
