"""What the validation cases build their scenarios from."""

from typing import Any

import numpy as np

from mbd.problem import Bearing
from mbd.scenarios.loading import load_scenario, read_document

Tables = dict[str, Any]

REPORT = "Sarlis and Constantinou 2013"


def example(name: str, **changes: Any) -> Tables:
    """An example's tables. A changed table is laid over the example's own, and None removes a table."""
    tables = read_document(name).tables
    for key, value in changes.items():
        tables[key] = tables.get(key, {}) | value if isinstance(value, dict) else value
    return {key: value for key, value in tables.items() if value is not None}


def in_rig(bearing: Tables, load: float, motion: Tables, model: str = "full-contact", **tables: Any) -> Tables:
    """A bearing in a test machine, in SI."""
    return {"units": "N, m", "model": model, "bearing": bearing, "load": {"vertical": load}, "motion": motion, **tables}


def bearing_of(table: Tables) -> Bearing:
    """From a [bearing] table in SI."""
    return load_scenario(in_rig(table, 1.0, {}, solver={"duration": 1})).problem.bearings[0]


def coefficients(bearing: Bearing) -> list[float]:
    return [law.coefficient for law in bearing.friction]


def sine(amplitude: float | str, frequency: float, cycles: float = 1.25) -> Tables:
    return {"sine": {"amplitude": amplitude, "frequency": frequency, "cycles": cycles}}


def points(times: Any, values: Any) -> Tables:
    return {"points": np.column_stack([times, values]).tolist()}


def steady_loop(amplitude: float, seconds: float) -> Tables:
    """A cycle and a quarter at constant speed, so that samples lie evenly along the loop."""
    return points(np.array([0, 1, 3, 5]) * seconds / 5, np.array([0, 1, -1, 1]) * amplitude)


def synthetic(peak: str, duration: float, seed: int, frequency: float) -> Tables:
    return {"synthetic": {"peak": peak, "duration": duration, "seed": seed, "frequency": frequency}}


def in_service(structure: Tables, ground: list[Tables]) -> Tables:
    """A structure in SI on San Bernardino bearings with their service friction, shaken in x and then y."""
    bearing = {"preset": "san-bernardino", "friction": [0.08, 0.05, 0.05, 0.08]}
    tables = {"units": "N, m", "model": "full-contact", "bearing": bearing, "structure": structure}
    return tables | {"ground": dict(zip("xy", ground, strict=False))}
