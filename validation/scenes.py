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
