"""The verdict on an analysis, and its headline figures."""

from typing import Any

import numpy as np
import xarray as xr

from mbd.problem import Bearing, Problem, Rig
from mbd.results.display import DisplayUnits
from mbd.results.events import LEAST_SECONDS, BearingHistory, Event
from mbd.results.levels import level_peaks
from mbd.results.recording import Recording

VERDICTS = ("stable", "at-risk", "collapsed")  # from best to worst
ENERGY_WARNING = 0.02

Overloads = dict[int, tuple[float, float]]  # by ring number: its peak force and its strength

_COLLAPSE = {"overturning": "the {part} overturned", "left-dish": "the {part} left the dish of surface {surface}"}
_RISK = {"ring-override": "ring {surface} and its slider passed over one another", "ring-break": "ring {surface} broke"}


def summarise(problem: Problem, recording: Recording, data: xr.Dataset, units: DisplayUnits) -> dict[str, Any]:
    events: list[Event] = []
    bearings: list[dict[str, Any]] = []
    warnings, reasons = list(recording.warnings), []
    for index, (bearing, load) in enumerate(zip(problem.bearings, problem.usual_loads(), strict=True)):
        history = BearingHistory(data.isel(bearing=index), bearing.stack, load, isinstance(problem.above, Rig))
        own_events, overloads = history.events(), _overloaded_rings(history, bearing)
        verdict, own_reasons = _judge(history, own_events, overloads, recording.partial)
        prefix = f"bearing {index + 1}: " if len(problem.bearings) > 1 else ""
        events += [{"time": event["time"], "kind": event["kind"], "bearing": index + 1} | event for event in own_events]
        reasons += [prefix + reason for reason in own_reasons]
        warnings += [prefix + warning for warning in _warnings(history, overloads, units)]
        bearings.append(
            {
                "verdict": verdict,
                "peak_displacement": float(recording.peak_displacement[index]),
                "peak_force": float(recording.peak_force[index]),
                "peak_uplift": float(history.data["uplift"].max()),
                "least_ring_clearance": min(float(history.poses.leading_edge(i)[0].min()) for i in history.surfaces),
            }
        )
    error = energy_error(data["energy"].values)
    if error > ENERGY_WARNING:
        warnings.append(
            f"The energy balance is out by {error:.1%}. Confirm the result with [solver] step_factor = 0.5."
        )
    if recording.partial:
        warnings.append(f"Partial: stopped at {recording.time[-1]:.3f} s of {problem.solver.duration:g} s.")
    return {
        "verdict": max((each["verdict"] for each in bearings), key=VERDICTS.index, default=VERDICTS[0]),
        "reasons": [*reasons, recording.caveat] if recording.caveat else reasons,
        "partial": recording.partial,
        "model": problem.model,
        "duration": float(recording.time[-1]),
        **{
            key: max((each[key] for each in bearings), default=0.0)
            for key in ("peak_displacement", "peak_force", "peak_uplift")
        },
        "bearings": bearings,
        **({"levels": level_peaks(data)} if "level_shear" in data else {}),
        "events": sorted(events, key=lambda event: event["time"]),
        "energy_error": error,
        "time_step": recording.time_step,
        "solve_seconds": recording.solve_seconds,
        "warnings": warnings,
    }


def energy_error(energy: np.ndarray) -> float:
    """The worst imbalance, over the work put in. A free motion has none, so its largest term stands in."""
    imbalance = np.abs(energy[:, 0] - energy[:, 1:].sum(axis=1)).max()
    # Below a millijoule nothing has happened, and the ratio would be one of rounding errors.
    return float(imbalance / max(np.abs(energy).max(), 1e-3))


def _overloaded_rings(history: BearingHistory, bearing: Bearing) -> Overloads:
    """An elastic ring holds whatever its load, but the real one would have broken."""
    loads = zip(history.data["ring_force"].values.max(axis=0), bearing.ring_strength, strict=True)
    return (
        {}
        if bearing.brittle_rings
        else {i: (peak, strength) for i, (peak, strength) in enumerate(loads, 1) if peak > strength}
    )


def _judge(history: BearingHistory, events: list[Event], overloads: Overloads, partial: bool) -> tuple[str, list[str]]:
    def reasons(templates: dict[str, str]) -> list[str]:
        return list(
            dict.fromkeys(templates[each["kind"]].format(**each) for each in events if each["kind"] in templates)
        )

    collapse = reasons(_COLLAPSE)
    if not collapse and not partial and not history.ends_lifted():
        collapse = [f"surface {surface} is not seated at the end" for surface in history.unseated_surfaces()]
    risks = reasons(_RISK) + [f"ring {number} was loaded past its strength" for number in overloads]
    return ("collapsed" if collapse else "at-risk" if risks else "stable"), collapse + risks


def _warnings(history: BearingHistory, overloads: Overloads, units: DisplayUnits) -> list[str]:
    warnings = [
        f"Ring {number} carried {units.format_force(peak, 3)}, above its strength of "
        f'{units.format_force(strength, 3)}. To let it break, set rings = "brittle".'
        for number, (peak, strength) in overloads.items()
    ]
    if (spacing := history.time[1] - history.time[0]) > 1.001 * LEAST_SECONDS and history.data["uplift"].max() > 0:
        warnings.append(f"Frames {spacing:g} s apart can miss events in an uplift. Shorten [solver] output_step.")
    if history.ends_lifted():
        warnings.append("The run ends in uplift, so the verdict does not cover the landing.")
    return warnings
