"""The loaded bearing, against the closed forms of Sarlis and Constantinou (2013), section 3."""

import math

import numpy as np
import pytest

import mbd

# Transition points up to V: displacement in mm, and shear over load.
BRANCHES = {
    "full-a": (6675, [(0, 0.0339), (89.0, 0.0848), (469.4, 0.1662), (629.5, 0.1872), (1009.8, 0.2686)]),
    "full-b": (6675, [(0, 0.0566), (49.4, 0.0848), (366.3, 0.1526), (629.5, 0.1872), (946.4, 0.2551)]),
    "model-a": (50, [(0, 0.0691), (4.8, 0.1124), (35.1, 0.1735), (100.7, 0.2477), (131.1, 0.3088)]),
}


def push(preset, degrees=0.0):
    """Displacement and shear over load along a slow push to point V, and the shear across it."""
    load, points = BRANCHES[preset]
    along = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
    x, y = points[-1][0] * along
    motion = {"x": {"points": [[0, 0], [5, x]]}, "y": {"points": [[0, 0], [5, y]]}}
    result = mbd.run({"units": "kN, mm", "bearing": {"preset": preset}, "load": {"vertical": load}, "motion": motion})
    shear = result["force"].values[:, 0, :2] / (load * 1e3)
    return result["displacement"].values[:, 0, :2] @ along * 1e3, shear @ along, shear @ [-along[1], along[0]]


def rms(values):
    return np.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize("preset", BRANCHES)
def test_the_loading_branch_follows_the_closed_form_in_every_direction(preset):
    u, reference = np.transpose(BRANCHES[preset][1])
    displacement, shear, _ = push(preset)
    assert rms(shear - np.interp(displacement, u, reference)) < 0.025 * reference[-1]
    for degrees in (30, 45):
        _, turned, across = push(preset, degrees)
        assert rms(np.hypot(turned - shear, across)) < 0.005 * reference[-1]


def test_halving_the_step_barely_moves_the_peak_force(example, variant):
    finer = mbd.run(variant("cyclic", solver={"step_factor": 0.5})).summary
    # A whole number of steps fills each tick, so the mean is not halved exactly.
    assert finer["time_step"] == pytest.approx(example("cyclic").summary["time_step"] / 2, rel=0.1)
    assert finer["peak_force"] == pytest.approx(example("cyclic").summary["peak_force"], rel=0.005)


def test_sliding_does_not_set_the_top_plate_squealing(example):
    load = example("quintuple")["force"].sel(time=slice(0.4, None), axis="z")
    assert load.std() < 0.002 * load.mean()


def double(**tables):
    """One link, of length 2.235 m."""
    bearing = {"type": "double", "R": [1.2175] * 2, "h": [0.1] * 2, "d": [0.2] * 2, "b": [0.4] * 2, "friction": 0.05}
    return {"units": "kN, m", **tables, "bearing": bearing | tables.get("bearing", {})}


def test_a_pushed_pendulum_rises_along_its_arc():
    result = mbd.run(double(load={"vertical": 2000}, motion={"x": {"points": [[0, 0], [3, 0.3]]}}))
    assert float(result["displacement"][-1, 0, 2]) == pytest.approx(0.02023, abs=5e-5)


def test_a_circular_orbit_meets_the_same_force_all_round():
    x = {"sine": {"amplitude": 0.2, "frequency": 0.25, "cycles": 2}}
    y = {"sine": {"amplitude": 0.2, "frequency": 0.25, "cycles": 1.75, "start": 1.0}}
    result = mbd.run(double(load={"vertical": 2000}, motion={"x": x, "y": y}))
    shear = np.linalg.norm(result["force"].sel(time=slice(3, 7.9)).values[:, 0, :2], axis=1) / 2e6
    assert np.ptp(shear) < 0.002 * shear.mean()
    # The restoring force is radial, and friction is at right angles to it. The closed form is for small angles.
    assert shear.mean() == pytest.approx(math.hypot(0.2, 0.05 * 2.435) / 2.235, rel=0.01)


@pytest.mark.parametrize("acceleration", ["0.04 g", {"points": [[0, 0], [1, "0.04 g"], [11, "0.04 g"]]}])
def test_a_steady_push_below_the_friction_does_not_creep(acceleration):
    tables = double(structure={"type": "rigid-mass", "weight": 2000}, ground={"x": acceleration})
    x = mbd.run(tables | {"solver": {"duration": 11}})["displacement"][:, 0, 0]
    # Friction yields a little before it slides, and a sudden push overshoots.
    assert abs(x).max() < 1e-3
    early, late = (x.sel(time=slice(start, start + 2)) for start in (2, 9))
    # The middle of its ringing, which dies away slowly.
    assert abs(late.min() + late.max() - early.min() - early.max()) / 2 < 1e-5


@pytest.mark.parametrize("plate", ["top_plate", "bottom_plate"])
def test_a_tilted_plate_shifts_the_force(plate):
    """A plate that turns about its back carries its centre of curvature sideways."""
    tilt, lever = 0.01, 1.2175 + 0.03
    tables = double(bearing={"friction": 0.0, "plate_thickness": 0.03}, load={"vertical": 2000}, solver={"duration": 3})
    result = mbd.run(tables | {plate: {"tilt_x": {"points": [[0, 0], [2, tilt]]}}})
    shear = result["force"].sel(time=slice(2.2, 3)).values[:, 0, 0].mean() / 2e6
    assert shear == pytest.approx(-lever * tilt / 2.235, rel=0.01)


def test_a_spring_held_plate_turns_under_the_bearing_s_moment():
    spring, lever = 1e5, 1.2175 + 0.03
    tables = double(bearing={"friction": 0.0, "plate_thickness": 0.03}, load={"vertical": 2000})
    result = mbd.run(tables | {"motion": {"x": {"points": [[0, 0], [3, 0.1]]}}, "top_plate": {"spring": spring}})
    # Without friction the force passes through the centre of curvature, which lies `lever` below the pivot.
    link = 2.235
    expected = 2000 * lever * 0.1 / link / (spring + 2000 * lever * (lever / link - 1))
    tilt = 2 * result["orientation"].values[-20:, 0, -1, 2].mean()
    assert tilt == pytest.approx(expected, rel=0.02)
    assert result.summary["energy_error"] < 0.01


def test_the_shear_follows_a_varying_load():
    load = {"vertical": {"points": [[0, 2000], [1, 500], [2, 3000]]}}
    result = mbd.run(double(load=load, motion={"x": {"points": [[0, 0], [2, 0.2]]}})).data.sel(time=slice(0.2, 2))
    force = result["force"].values[:, 0]
    assert force[:, 2] == pytest.approx(np.interp(result["time"], [0, 1, 2], [2e6, 5e5, 3e6]), rel=0.01)
    assert force[:, 0] / force[:, 2] == pytest.approx((0.1 * result["time"].values + 0.05 * 2.435) / 2.235, rel=0.03)


def test_a_carried_mass_adds_its_inertia_to_the_load():
    ground = {"z": {"points": [[0, 0], [1, "0.5 g"], [2, "0.5 g"]]}}
    for carried_mass, expected in ((True, 3e6), (False, 2e6)):
        result = mbd.run(double(load={"vertical": 2000, "carried_mass": carried_mass}, ground=ground))
        assert float(result["force"].sel(time=1.9, method="nearest")[0, 2]) == pytest.approx(expected, rel=0.005)


def test_initial_offsets_start_seated_and_stay_put(variant):
    tables = variant("cyclic", initial={"offsets": [[30, 0], [-5, 3]]}, solver={"duration": 0.5})
    del tables["motion"]
    sliding = mbd.run(tables)["sliding"].values[:, 0]
    assert sliding[0, :2, :2] == pytest.approx(np.array([[0.03, 0], [-0.005, 0.003]]), abs=2e-5)
    assert np.abs(sliding[-1] - sliding[0]).max() < 1e-3
