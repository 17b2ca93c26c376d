import subprocess
import sys
from pathlib import Path

import pytest
import trimesh

import mbd
from mbd.cli import execute
from mbd.scenarios.examples import example_titles


def test_help_loads_no_heavy_library():
    heavy = "{'numpy', 'numba', 'vtk', 'xarray', 'pydantic'}"
    code = f"import sys; from mbd.cli import execute; execute(['--help']); sys.exit(bool({heavy} & set(sys.modules)))"
    done = subprocess.run([sys.executable, "-c", code], cwd=Path(mbd.__file__).parents[1], capture_output=True)
    assert done.returncode == 0 and b"run" in done.stdout


@pytest.mark.parametrize("name", example_titles())
def test_a_printed_example_is_a_scenario(name, capsys, tmp_path):
    assert execute(["examples", name]) == 0
    (tmp_path / "mine.toml").write_text(capsys.readouterr().out, encoding="utf-8")
    assert mbd.load_scenario(tmp_path / "mine.toml").title == example_titles()[name]


def test_run_tells_the_story_in_the_user_s_units(tmp_path, capsys):
    text = 'units = "kip, in"\nbearing.preset = "san-bernardino"\nload.vertical = 1500\n'
    (tmp_path / "lift.toml").write_text(text + "motion.uplift.half_sine = { amplitude = 2, start = 0.5, duration = 1 }")
    assert execute(["run", str(tmp_path / "lift.toml"), "-o", str(tmp_path / "out")]) == 0
    story = capsys.readouterr().out
    assert "The top plate lifts off, by up to 2 in." in story and "Verdict: stable" in story
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["result.nc", "summary.json"]


def test_bad_input_exits_with_2_and_harms_no_earlier_result(tmp_path, capsys, example):
    example("cyclic").save(tmp_path)
    before = (tmp_path / "result.nc").read_bytes()
    (tmp_path / "bad.toml").write_text('units = "kN, mm"\nbearing.preset = "full-b"\nload.vertcal = 1')
    assert execute(["run", str(tmp_path / "bad.toml"), "-o", str(tmp_path)]) == 2
    error = capsys.readouterr().err
    assert "bad.toml: load: unknown key 'vertcal'" in error and "Traceback" not in error
    assert (tmp_path / "result.nc").read_bytes() == before
    assert execute(["run", "ciclic"]) == execute(["run"]) == execute(["run", "cyclic", "--outptu", "x"]) == 2


def test_an_output_that_cannot_be_written_is_found_before_the_run(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert execute(["run", "cyclic", "-o", str(tmp_path / "file" / "out")]) == 1
    error = capsys.readouterr().err
    assert "Cannot write" in error and "Simulating" not in error


def test_bearing_prints_published_values_and_writes_closed_meshes(tmp_path, capsys):
    assert execute(["bearing", "san-bernardino", "--load", "6675 kN", "-o", str(tmp_path / "sb.stl")]) == 0
    rows = {line[:36].strip(): line[36:].split() for line in capsys.readouterr().out.splitlines()}
    assert [round(float(mu), 2) for mu in rows["Effective friction"]] == [0.12, 0.06, 0.06, 0.17]
    assert float(rows["Pressure at 6675 kN (MPa)"][1]) == pytest.approx(51.46, abs=0.01)
    slider = trimesh.load(tmp_path / "sb-rigid-slider.stl")
    assert slider.is_watertight and slider.extents == pytest.approx([406.4, 406.4, 228.6], rel=1e-4)
    assert execute(["bearing", "cyclic", "-o", str(tmp_path / "all.glb")]) == 0
    scene = trimesh.load(tmp_path / "all.glb")
    assert len(scene.geometry) == 5 and scene.extents == pytest.approx([1.674, 0.43, 1.674], rel=1e-3)
