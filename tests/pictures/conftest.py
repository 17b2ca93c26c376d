import copy
import tomllib

import pytest

import mbd
from mbd.scenarios.examples import example_path

_UPLIFT = tomllib.loads(example_path("uplift-900").read_text(encoding="utf-8"))


def _run(motion, title="A test", **bearing):
    scenario = copy.deepcopy(_UPLIFT) | {"title": title}
    scenario["motion"] = {key: {"points": points} for key, points in motion.items()}
    scenario["bearing"] |= bearing
    return mbd.run(scenario)


@pytest.fixture(scope="session")
def run():
    """Runs the San Bernardino bearing through a motion given as points in millimetres."""
    return _run


@pytest.fixture(scope="session")
def lifted():
    return _run({"x": [[0, 0], [1, 500], [1.6, 500], [2, 400]], "uplift": [[1.1, 0], [1.5, 60], [2.2, 0]]})


@pytest.fixture(scope="session")
def broken():
    """A motion in x and y that breaks rings."""
    motion = {"x": [[0, 0], [1, 800], [2, 800]], "y": [[0, 0], [1, 100], [2, 700]]}
    return _run(motion, rings="brittle", ring_strength=[300] * 4)


@pytest.fixture(scope="session")
def folder(lifted, tmp_path_factory):
    path = tmp_path_factory.mktemp("lifted")
    lifted.save(path)
    return path
