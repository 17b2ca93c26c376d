"""From a solver's recording to a result."""

import json
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np
import xarray as xr

from mbd import __version__
from mbd.errors import DivergenceError
from mbd.problem import Problem, Rig
from mbd.results.display import DisplayUnits
from mbd.results.kinematics import Poses, surface_histories
from mbd.results.levels import level_histories
from mbd.results.recording import Recording
from mbd.results.result import FORMAT_VERSION, Result
from mbd.results.summary import summarise
from mbd.results.variables import AXES, ENERGY_TERMS, QUATERNION, VARIABLES
from mbd.signals import Signal
from mbd.structures.building import Building


def build_result(
    problem: Problem,
    recording: Recording,
    title: str,
    units: DisplayUnits,
    assumed: dict[str, str],
    source: dict[str, Any],
) -> Result:
    for name, values in recording.variables.items():
        if not (finite := np.isfinite(values).reshape(len(values), -1).all(axis=1)).all():
            raise DivergenceError(f"The solution diverged at {recording.time[np.argmin(finite)]:.3f} s, in {name}.")
    variables = _derived(problem, recording) | recording.variables
    if not any(law.heating for bearing in problem.bearings for law in bearing.friction):
        variables = {name: values for name, values in variables.items() if name not in ("temperature", "heat_flux")}
    parts = problem.bearings[0].stack.part_names if problem.bearings else ()
    data = xr.Dataset(
        {
            name: (dimensions, variables[name], {"units": unit, "long_name": meaning})
            for name, (dimensions, unit, meaning) in VARIABLES.items()
            if name in variables
        },
        coords={
            "time": ("time", recording.time, {"units": "s"}),
            "bearing": ("bearing", np.arange(1, len(problem.bearings) + 1), {"units": "1"}),
            "surface": ("surface", np.arange(1, len(parts)), {"units": "1"}),
            "part": np.array(parts, str),
            "axis": list(AXES),
            "quaternion": list(QUATERNION),
            "term": list(ENERGY_TERMS),
            **_structure_coordinates(problem),
        },
    )
    summary = {"title": title, **summarise(problem, recording, data, units), "assumed": assumed}
    inputs: dict[str, Any] = {}
    geometry = [
        {"stack": bearing.stack.to_dict(), "seal": bearing.seal and asdict(bearing.seal)}
        for bearing in problem.bearings
    ]
    data.attrs = {
        "format_version": FORMAT_VERSION,
        "mbd_version": __version__,
        "title": title,
        "partial": int(recording.partial),
        "display_units": json.dumps(asdict(units)),
        "geometry": json.dumps(geometry),
        "scenario": json.dumps(_plain(problem, "input", inputs)),
        "scenario_source": json.dumps(source, default=str),
        "summary": json.dumps(summary, allow_nan=False),
    }
    if isinstance(problem.above, Building):
        data.attrs["structure"] = json.dumps(problem.above.drawing())
    return Result(data.assign(inputs))


def _structure_coordinates(problem: Problem) -> dict[str, Any]:
    if not isinstance(problem.above, Building):
        return {}
    levels, dampers = [level["name"] for level in problem.above.drawing()], problem.above.friction_dampers
    return {"level": levels} | (
        {"damper": ("damper", np.arange(1, len(dampers) + 1), {"units": "1"})} if dampers else {}
    )


def _derived(problem: Problem, recording: Recording) -> dict[str, np.ndarray]:
    """The variables that need no solver. One that the solver did record takes precedence."""
    derived = _of_bearings(problem, recording) if problem.bearings else {}
    derived["ground_acceleration"] = np.column_stack([signal(recording.time) for signal in problem.ground])
    derived["ground_displacement"] = np.column_stack(
        [signal.integrated_twice(recording.time) for signal in problem.ground]
    )
    if isinstance(problem.above, Building) and "drift" not in recording.variables:
        derived |= level_histories(problem.above, recording.variables)
    return derived


def _of_bearings(problem: Problem, recording: Recording) -> dict[str, np.ndarray]:
    time, recorded = recording.time, recording.variables
    by_bearing = [
        surface_histories(
            Poses(bearing.stack, recorded["position"][:, i], recorded["orientation"][:, i]),
            recorded["normal_force"][:, i],
        )
        for i, bearing in enumerate(problem.bearings)
    ]
    derived = {name: np.stack([each[name] for each in by_bearing], axis=1) for name in by_bearing[0]}
    derived["sliding_velocity"] = np.gradient(derived["sliding"], time, axis=0)
    derived["velocity"] = np.gradient(recorded["displacement"], time, axis=0)
    if isinstance(problem.above, Rig):
        derived["uplift"] = np.maximum(problem.above.uplift(time), 0.0)[:, None]
    else:
        middle_gaps = (derived["gap"] + derived["opening"]) / 2
        unloaded = recorded["force"][..., 2] < 0.05 * np.array(problem.usual_loads())
        derived["uplift"] = np.maximum(middle_gaps.sum(axis=-1), 0.0) * unloaded
    return derived


def _plain(value: Any, name: str, inputs: dict[str, Any]) -> Any:
    """A value as JSON. Each signal that varies goes into `inputs` as a variable, and is named in its place."""
    if isinstance(value, Signal):
        if len(value.breaks) == 1:
            return float(value.values[0])
        unit = next((si for word, si in {"load": "N", "tilt": "rad", "ground": "m/s2"}.items() if word in name), "m")
        inputs[f"{name}_time"] = (f"{name}_time", value.breaks, {"units": "s"})
        inputs[name] = (f"{name}_time", value.values, {"units": unit})
        inputs[f"{name}_rate"] = (f"{name}_time", value.coefficients[:, 1], {"units": f"{unit}/s"})
        return {"variable": name}
    if is_dataclass(value):
        return {each.name: _plain(getattr(value, each.name), f"{name}_{each.name}", inputs) for each in fields(value)}
    if isinstance(value, tuple | list):
        suffixes = AXES if name.endswith("ground") else range(1, len(value) + 1)
        return [_plain(item, f"{name}_{suffix}", inputs) for suffix, item in zip(suffixes, value, strict=True)]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
