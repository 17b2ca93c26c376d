import math

import numpy as np
import pytest

import mbd
from mbd import signals
from mbd.cli import execute
from mbd.scenarios import file_signal

ACCELERATION = "t,a (g)\n0,0\n1,0.1\n2,0\n"
TOML = """units = "kN, mm"
[bearing]
preset = "full-b"
[load]
vertical = 1000
[motion]
x = { file = "u.txt", unit = "mm", dt = 0.5 }
"""


@pytest.mark.parametrize(
    ("content", "keys", "cause"),
    [
        ("0\n1\n", {"dt": 0.1}, "states no unit"),
        ("0\n1\n", {"unit": "mm"}, "states no time step"),
        ("x,y\n0,0\n1,1.5\n", {"unit": "mm", "column": "y"}, "states no time step"),
        ("0 0\n0.1 9\n0.2 0\n", {"unit": "mm", "dt": 0.2}, "own times have a step of 0.1"),
        ("t,u (in)\n0,0\n1,1\n", {"unit": "mm"}, "the file gives u in in"),
        (ACCELERATION, {}, "holds acceleration, but displacement is needed.*integrate = true"),
        ("0\n1\n", {"unit": "cm/s", "dt": 0.1}, "holds velocity"),
        ("0\n1\n", {"unit": "kN", "dt": 0.1, "integrate": True}, "holds force"),
        ("0\n1\n", {"unit": "mm", "dt": 0.1, "sacle": 2}, "unknown key 'sacle'. Did you mean 'scale'"),
        ("t,ux,uy\n0,0,0\n1,1,1\n", {"unit": "mm"}, "Pick one with column, from: 'ux', 'uy'"),
        ("t,ux,uy\n0,0,0\n1,1,1\n", {"unit": "mm", "column": "uxx"}, "Did you mean 'ux'"),
        ("t,u\n-1,0\n1,1\n", {"unit": "mm"}, r"window = \[-1, 1\]"),
        ("t,u\n0,0\n1,1\n", {"unit": "mm", "window": [0, 2]}, "within its times"),
        ("0\n1\n", {"unit": "mm", "dt": 1e9}, "the limit is 3600 s"),
    ],
)
def test_nothing_is_guessed(motion, content, keys, cause):
    with pytest.raises(mbd.InputError, match=cause):
        motion(content, **keys)


def test_a_misspelt_option_names_the_nearest(write, capsys):
    assert execute(["record", str(write("0\n1\n")), "--unti", "g"]) == 2
    assert "--unit" in capsys.readouterr().err


def test_too_many_samples_are_refused(motion, monkeypatch):
    monkeypatch.setattr(file_signal, "MAX_SAMPLES", 2)
    with pytest.raises(mbd.InputError, match="3 samples"):
        motion("0\n1\n2\n", unit="mm", dt=1)


def test_a_displacement_is_no_ground_acceleration(ground):
    with pytest.raises(mbd.InputError, match="holds displacement, but acceleration is needed"):
        ground("t,u (mm)\n0,0\n1,1\n", integrate=True)


def test_a_downward_component_is_reversed(ground):
    record = "title\nevent, station, {}\nACCELERATION IN UNITS OF G\nNPTS= 3, DT= 1 SEC\n0 0.1 0"
    assert ground(record.format("UP"))(1.0) == -ground(record.format("DWN"))(1.0) == pytest.approx(0.980665)


def test_window_time_scale_and_scale(ground):
    signal = ground(ACCELERATION, window=[0.5, 2], time_scale=0.5, scale=2)
    assert signal.breaks == pytest.approx([0, 0.25, 0.75])
    assert signal.values == pytest.approx([0.980665, 1.96133, 0])


def test_integration_removes_a_drifting_baseline(motion):
    time = np.arange(2001) * 0.004
    since = time - 4
    wavelet = 0.1 * np.exp(-(since**2)) * np.sin(4 * math.pi * since)
    acceleration = np.gradient(np.gradient(wavelet, time), time) + 0.03 - 0.02 * time
    signal = motion("\n".join(map(str, acceleration)), unit="m/s^2", dt=0.004, integrate=True)
    assert signal(time) == pytest.approx(wavelet, abs=2e-4)  # the drift alone would reach 0.75 m


def test_the_sum_of_two_signals_is_exact():
    first, second = signals.sine(2, 0.7, 1.3, start=0.2), signals.spline([0.5, 0.9, 1.7, 3], [1, -2, 0.5, 4])
    time = np.linspace(0, 4, 777)
    assert signals.added(first, second)(time) == pytest.approx(first(time) + second(time), abs=1e-12)


def test_components_rotate_from_x_towards_y():
    pair = {"x": {"points": [[0, 0], [1, 30]], "scale": 2}, "y": {"points": [[0, 0], [2, 40]]}, "rotate": "90 deg"}
    base = {"units": "kN, mm", "bearing": {"preset": "full-b"}}
    rig = mbd.load_scenario(base | {"load": {"vertical": 1000}, "motion": pair}).problem.above
    assert (rig.x(1.5), rig.y(1.5)) == pytest.approx((-0.03, 0.06))
    shaken = base | {"structure": {"type": "rigid-mass", "weight": 1000}}
    x, y, _ = mbd.load_scenario(shaken | {"ground": pair}).problem.ground
    assert (x(1.5), y(0.5), y(1.5)) == pytest.approx((-0.03, 0.03, 0))  # the shorter record has ended
    with pytest.raises(mbd.InputError, match="30 deg"):
        mbd.load_scenario(shaken | {"ground": pair | {"rotate": 30}})


@pytest.mark.parametrize(
    "content",
    [
        TOML.encode("utf-16"),
        TOML.encode("utf-8-sig"),
        TOML.replace("\n", "\r\n"),
        TOML.replace(" = ", "\u00a0= "),
        ("# Brücke\n" + TOML).encode("cp1252"),
        TOML.replace("u.txt", r"data\new\u.txt"),
        TOML.replace("u.txt", r"data\new\table.txt"),
        TOML.replace("u.txt", r"data\\new\\u.txt"),
        TOML.replace('"u.txt"', r"'data\new\u.txt'"),
        TOML.replace("u.txt", r"\u0075.txt"),
    ],
)
def test_a_scenario_reads_however_it_was_saved(write, tmp_path, content):
    (tmp_path / "data" / "new").mkdir(parents=True)
    for name in ("u.txt", "data/new/u.txt", "data/new/table.txt"):
        write("0\n5\n", name)
    assert mbd.load_scenario(write(content, "my.toml")).problem.above.x(0.5) == pytest.approx(0.005)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TOML.replace("u.txt", "Süd.txt").encode("cp1252"), "line 7 is in a legacy code page.*UTF-8"),
        ('title = "C:\\Users\\"\n' + TOML, "line 1.*single quotes"),
        (TOML.replace("u.txt", "U.txt"), "no such file.*Did you mean 'u.txt'"),
        ("a = " + "[" * 5000, "not valid TOML"),
    ],
)
def test_a_scenario_that_cannot_be_read_says_where(write, content, cause):
    if write("0\n5\n").with_name("U.txt").exists() and "no such file" in cause:
        pytest.skip("this file system ignores letter case")
    with pytest.raises(mbd.InputError, match=cause):
        mbd.load_scenario(write(content, "my.toml"))
