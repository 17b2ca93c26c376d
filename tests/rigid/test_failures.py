"""A run that cannot finish says why, and keeps what it has."""

import pytest

import mbd


def test_an_unstable_step_is_reported_with_its_time_and_part(variant, tmp_path):
    with pytest.raises(mbd.DivergenceError, match=r"diverged at \d.* the .*(plate|slider).*step_factor"):
        mbd.run(variant("cyclic", solver={"step_factor": 4}), tmp_path)
    assert not list(tmp_path.iterdir())


def test_an_absurd_motion_gives_an_error_and_no_numbers(variant):
    with pytest.raises(mbd.DivergenceError, match="wrong units"):
        mbd.run(variant("cyclic", motion={"x": {"points": [[0, 0], [0.01, 1e9]]}}))


def test_an_endless_analysis_is_refused_at_once(variant):
    with pytest.raises(mbd.InputError, match="steps; the limit is"):
        mbd.run(variant("cyclic", solver={"duration": 3000, "sink": 1e-6}))


def test_ctrl_c_keeps_a_partial_result(tmp_path, example):
    def interrupt(task, fraction):
        if fraction and fraction > 0.02:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mbd.run("cyclic", tmp_path, progress=interrupt)
    partial = mbd.open_result(tmp_path)
    frames = len(partial["time"])
    assert partial.summary["partial"] and "Partial" in partial.story()
    assert 2 < frames < len(example("cyclic")["time"])
    assert (partial["force"].values == example("cyclic")["force"].values[:frames]).all()
