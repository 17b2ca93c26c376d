"""From a solver's recording to a result."""

import json
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np
import xarray as xr

from mbd import __version__
from mbd.laws.rings import RING_SECTORS
from mbd.problem import Problem, Rig
from mbd.results.display import DisplayUnits
from mbd.results.kinematics import Poses, caught_up, surface_histories
from mbd.results.levels import level_histories
from mbd.results.recording import Recording
from mbd.results.result import FORMAT_VERSION, Result
from mbd.results.variables import AXES, QUATERNION, VARIABLES
from mbd.signals import Signal
from mbd.structures.building import Building
from mbd.watch.layout import ENERGY_TERMS, FREE_SHARE
from mbd.watch.seating import separation

_OF_PLASTIC_RINGS = ("ring_set", "ring_crush", "yielded_sectors")


def build_result(
    problem: Problem,
    recording: Recording,
    summary: dict[str, Any],
    units: DisplayUnits,
    source: dict[str, Any],
) -> Result:
    recorded = recording.variables | caught_up(recording.variables, recording.lag)
    variables = _derived(problem, recording.time, recorded) | recorded
    is_plastic = any(bearing.tear_strain for bearing in problem.bearings)
    terms = [term for term in ENERGY_TERMS if is_plastic or term != "plastic"]
    variables["energy"] = variables["energy"][:, : len(terms)]
    if is_plastic:
        rings = recording.rings.reshape(len(problem.bearings), -1)
        variables |= {"final_ring_set": rings["set"], "final_ring_crush": rings["crush"]}
    else:
        variables = {name: each for name, each in variables.items() if name not in _OF_PLASTIC_RINGS}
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
            "term": terms,
            **({"sector": ("sector", np.arange(RING_SECTORS), {"units": "1"})} if is_plastic else {}),
            **_structure_coordinates(problem),
        },
    )
    inputs: dict[str, Any] = {}
    geometry = [
        {"stack": bearing.stack.to_dict(), "seal": bearing.seal and asdict(bearing.seal)}
        for bearing in problem.bearings
    ]
    data.attrs = {
        "format_version": FORMAT_VERSION,
        "mbd_version": __version__,
        "title": summary["title"],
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


def _derived(problem: Problem, time: np.ndarray, recorded: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The variables that need no solver. One that the solver did record takes precedence."""
    derived = _of_bearings(problem, time, recorded) if problem.bearings else {}
    derived["ground_acceleration"] = np.column_stack([signal(time) for signal in problem.ground])
    derived["ground_displacement"] = np.column_stack([signal.integrated_twice(time) for signal in problem.ground])
    if isinstance(problem.above, Building) and "drift" not in recorded:
        derived |= level_histories(problem.above, recorded)
    return derived


def _of_bearings(problem: Problem, time: np.ndarray, recorded: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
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
        middle_gaps = (derived["gap"] + derived["opening"]).sum(axis=-1) / 2
        free_loads = FREE_SHARE * np.array(problem.usual_loads())
        derived["uplift"] = separation(middle_gaps, recorded["force"][..., 2], free_loads)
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
