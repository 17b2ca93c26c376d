import pytest

import mbd
from mbd.scenarios.readers import sheet

SCENARIO = {"units": "kN, mm", "bearing": {"preset": "full-b"}}


@pytest.fixture
def write(tmp_path):
    def write(content, name="u.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(params=[2**21, 30], ids=["one block", "many blocks"])
def read(write, request, monkeypatch):
    """The channels of a file with this content. Blocks after the first take a quicker path, which must agree."""
    monkeypatch.setattr(sheet, "BLOCK_CHARACTERS", request.param)
    return lambda content, **keys: mbd.read_record(write(content), **keys).channels


@pytest.fixture
def motion(write):
    """The signal that a scenario makes of a file, as the top plate's displacement."""

    def motion(content, **keys):
        tables = {"load": {"vertical": 1000}, "motion": {"x": {"file": str(write(content)), **keys}}}
        return mbd.load_scenario(SCENARIO | tables).problem.above.x

    return motion


@pytest.fixture
def ground(write):
    """Likewise, as the ground's vertical acceleration."""

    def ground(content, **keys):
        signal = {"file": str(write(content)), **keys}
        tables = {"structure": {"type": "rigid-mass", "weight": 1000}, "ground": {"z": signal}}
        return mbd.load_scenario(SCENARIO | tables).problem.ground[2]

    return ground
