"""A summary in plain words."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from mbd.results.display import DisplayUnits
from mbd.structures.building import GRAVITY

MAX_EVENTS_TOLD = 40

# From the least grave to the most.
_PHRASES = {
    "touchdown": "The top plate touches down at {speed}, and lands with {force}.",
    "rocking": "The parts rock on an edge at surface {surface} for {duration}, opening by up to {opening}.",
    "free-fall": "The {part} is released, and falls {height}.",
    "ring-impact": "Ring {surface} is struck, with up to {force}.",
    "ring-landing": "Ring {surface} is loaded on its top, with up to {force}.",
    "flight": "The {part} flies, over a spell of {duration}.",
    "lift-off": "The top plate lifts off, by up to {uplift}.",
    "ring-override": "Ring {surface} and its slider's edge pass over one another, by up to {overlap}.",
    "ring-yield": "Ring {surface} yields, and is left {dents}.",
    "ring-break": "Ring {surface} breaks.",
    "overturning": "The {part} overturns.",
    "left-dish": "The {part} leaves the dish of surface {surface}.",
}
_DENTS = {"set": "pushed out", "crush": "crushed"}
_LENGTHS = ("uplift", "height", "opening", "overlap", "set", "crush")


def describe(event: dict[str, Any], units: DisplayUnits) -> str:
    """One event as a sentence."""
    words = event | {key: units.format_length(event[key], 3) for key in _LENGTHS if key in event}
    if "force" in event:
        words["force"] = units.format_force(event["force"], 3)
    if "duration" in event:
        words["duration"] = f"{event['duration']:.2f} s"
    if "speed" in event:
        words["speed"] = f"{units.format_length(event['speed'], 3)}/s"
    elif event["kind"] == "touchdown":  # as release 0.1 saved it
        return "The top plate touches down."
    if "set" in event:
        told = (key for key in _DENTS if event[key] >= 0.05 * max(event["set"], event["crush"]))
        words["dents"] = " and ".join(f"{_DENTS[key]} by {words[key]}" for key in told)
    return _PHRASES[event["kind"]].format(**words)


def foremost(events: Sequence[dict[str, Any]], kinds: Sequence[str]) -> list[dict[str, Any]]:
    """The largest event of each kind, then the second largest of each, and so on. Those of `kinds` lead each round."""
    seen: Counter[str] = Counter()

    def size(event: dict[str, Any]) -> float:
        return max(event.get(key, 0.0) for key in (*_LENGTHS, "force")) or event.get("duration", 0.0)

    def place(event: dict[str, Any]) -> tuple[int, int]:
        kind = event["kind"]
        seen[kind] += 1
        return seen[kind], kinds.index(kind) if kind in kinds else len(kinds)

    return sorted(sorted(events, key=size, reverse=True), key=place)


def describe_verdict(summary: dict[str, Any]) -> str:
    reasons = "; ".join(summary["reasons"]) or "no ring was overridden or overloaded, and no part was lost"
    return f"{summary['verdict']}{' so far' if summary['partial'] else ''} ({reasons})"


def tell(summary: dict[str, Any], units: DisplayUnits) -> str:
    lines = [summary["title"], ""]
    if summary["bearings"]:
        lines += _bearing_lines(summary, units)
    else:
        lines.append(f"The base is fixed. Energy error {summary['energy_error']:.2%}.")
    if levels := summary.get("levels"):
        lines.append(_level_line(levels, units))
    if summary["assumed"]:
        lines += ["", "Assumed, because the scenario does not give them:"]
        lines += [f"  {key} = {value}" for key, value in summary["assumed"].items()]
    if summary["warnings"]:
        lines += ["", *(f"Warning: {warning}" for warning in summary["warnings"])]
    return "\n".join(lines)


def _level_line(levels: list[dict[str, Any]], units: DisplayUnits) -> str:
    drifting, shaken = (max(levels, key=lambda level: level[key]) for key in ("peak_drift", "peak_acceleration"))
    drift = f" drift {units.format_length(drifting['peak_drift'], 3)} ({drifting['name']})," * (len(levels) > 1)
    return (
        f"Peak base shear {units.format_force(levels[0]['peak_shear'])},{drift} "
        f"acceleration {shaken['peak_acceleration'] / GRAVITY:.2f} g ({shaken['name']})."
    )


def _bearing_lines(summary: dict[str, Any], units: DisplayUnits) -> list[str]:
    lines, events = [], summary["events"]
    told = events
    if len(events) > MAX_EVENTS_TOLD:
        sized = [event for event in events if event["kind"] != "touchdown"]  # each lift-off implies one
        told = sorted(foremost(sized, list(reversed(_PHRASES)))[:MAX_EVENTS_TOLD], key=events.index)
    for event in told:
        which = f"Bearing {event['bearing']}: " if len(summary["bearings"]) > 1 else ""
        lines.append(f"{event['time']:9.3f} s  {which}{describe(event, units)}")
    if len(told) < len(events):
        lines.append(f"  Those are the largest of each kind. All {len(events)} events are in summary.json.")
    if not events:
        lines.append("  The parts stayed seated, and no ring was touched.")
    return [*lines, "", *verdict_lines(summary, units)]


def verdict_lines(summary: dict[str, Any], units: DisplayUnits) -> list[str]:
    return [
        f"Verdict: {describe_verdict(summary)}.",
        f"Peak displacement {units.format_length(summary['peak_displacement'])}, "
        f"peak shear {units.format_force(summary['peak_force'])}, energy error {summary['energy_error']:.2%}.",
    ]
