"""The cube of the measured tosses, on a synthetic toss with a closed form."""

import numpy as np
import pytest

import mbd
from mbd.validation.suite import Unavailable
from mbd.validation.tosses import FLOOR, FRAME, GRAVITY, OURS, PEERS, SIDE


def sliding(friction, speed):
    time = np.minimum(FRAME * np.arange(100), speed / (friction * GRAVITY))
    toss = np.zeros((len(time), 13))
    toss[:, 0], toss[:, 2], toss[:, 3] = speed * time - friction * GRAVITY * time**2 / 2, FLOOR + SIDE / 2, 1
    toss[0, 7] = speed
    return toss


@pytest.mark.parametrize("engine", [OURS, *PEERS], ids=lambda engine: engine.name)
def test_a_fit_finds_the_friction_of_a_sliding_cube(engine):
    tosses = [sliding(0.26, speed) for speed in (0.8, 1.3)]
    try:
        found = engine.fitted(tosses)
    except Unavailable as lack:
        pytest.skip(str(lack))
    assert found["friction"] == pytest.approx(0.26, rel=0.03)
    assert (engine.errors(tosses, found) < 3).all() and engine.errors(tosses, engine.guess)[0] > 20


def test_a_file_that_holds_no_tosses_is_named(tmp_path):
    (tmp_path / "tosses_si.npz").write_text("not an archive")
    (row,) = mbd.validate(["cube-toss"], records=tmp_path)["cube-toss"]
    assert row.verdict == "MISS" and "tosses_si.npz: it is not a NumPy archive" in row.ours
