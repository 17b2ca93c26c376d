"""The quick validation cases, and the commands around them."""

import numpy as np
import pytest

import mbd
from mbd.cli import execute
from mbd.validation import suite
from mbd.validation.pages import cells
from mbd.validation.rows import Tolerance, explained, fact_row, value_row
from mbd.validation.scenes import example

PERCENT = Tolerance(0.01, "a reason.")


@pytest.mark.parametrize("name", [name for name, each in suite.all_cases().items() if each.quick])
def test_quick_case(name):
    rows = mbd.validate([name])[name]
    if rows[0].skipped:
        pytest.skip(rows[0].ours)
    assert [cells(row) for row in rows if row.verdict == "MISS"] == []


def test_an_excess_is_explained_only_within_its_bound_and_if_its_proof_passes():
    good, bad, broken = (value_row("", "", 1.0, ours, PERCENT) for ours in (1.005, 1.02, np.nan))
    assert [row.verdict for row in explained(bad, "a cause", 0.03, good)] == ["explained", "pass"]
    assert [row.verdict for row in explained(bad, "a cause", 0.03, bad)] == ["MISS", "MISS"]
    assert explained(bad, "a cause", 0.015, good)[0].verdict == "MISS"
    assert explained(broken, "a cause", 0.03, good)[0].verdict == "MISS"


def test_the_command_writes_its_table_and_plots(tmp_path, capsys):
    assert execute(["validate", "constant-flux", "-o", str(tmp_path)]) == 0
    assert "2 pass" in capsys.readouterr().out
    assert "![constant-flux](constant-flux.png)" in (tmp_path / "validation.md").read_text(encoding="utf-8")
    assert (tmp_path / "constant-flux.png").stat().st_size > 10_000


def test_a_miss_exits_with_one_and_a_skip_does_not(tmp_path, monkeypatch):
    cases = {
        "wrong": suite.Case(lambda _: [fact_row("", "", "stuck", "slides")], True),
        "absent": suite.Case(lambda resources: resources.record("Nowhere.AT2"), True),
    }
    monkeypatch.setattr(suite, "all_cases", lambda: cases)
    assert [execute(["validate", name, "-o", str(tmp_path)]) for name in (*cases, "unknown")] == [1, 0, 2]


def test_check_runs_the_other_model_and_overlays_the_two(tmp_path, capsys):
    assert execute(["run", "double", "--check", "-o", str(tmp_path)]) == 0
    assert "Shear history" in capsys.readouterr().out
    assert mbd.open_result(tmp_path).summary["model"] == "rigid-body"
    assert mbd.open_result(tmp_path / "full-contact").summary["model"] == "full-contact"
    assert (tmp_path / "check.png").is_file()


def test_a_check_that_the_other_model_refuses_keeps_the_result(tmp_path):
    with pytest.raises(mbd.InputError, match=r"cannot check.*carried_mass"):
        mbd.check_models(example("double", load={"carried_mass": True}), tmp_path)
    assert mbd.open_result(tmp_path).verdict == "stable"
