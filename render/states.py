"""What a bearing is doing at an instant, in a word or two."""

from typing import Any

from mbd.render.playback import Playback
from mbd.watch.seating import EDGE_CONTACT, NO_CONTACT

CALM, LIFTED, WARNING, DANGER = "#4a6178", "#1f63a8", "#c76a0c", "#c22c28"
VERDICT_COLOURS = {"stable": "#12805c", "at-risk": WARNING, "collapsed": DANGER}
_LOSSES = {"overturning": "Overturned", "left-dish": "Off its dish"}


def state(playback: Playback, time: float) -> tuple[str, str]:
    """The gravest thing that holds, and its colour."""
    if not playback.geometry:
        return "Fixed base", CALM
    frame, past = playback.frame(time), past_events(playback, time)
    going_on = {event["kind"] for event in past if time <= event["time"] + event.get("duration", 0.0)}

    def holds(name: str) -> bool:
        return playback.has(name) and bool(playback.history(name)[frame].any())

    contact = playback.history("contact_state")[frame]
    for event in past:
        if event["kind"] in _LOSSES:
            return _LOSSES[event["kind"]], DANGER
    states = (
        ("ring-yield" in going_on, "Ring yielding", DANGER),
        ("ring-override" in going_on, "Ring override", DANGER),
        ("flight" in going_on and (contact == NO_CONTACT).any(), "In flight", WARNING),
        ((contact == EDGE_CONTACT).any(), "Rocking", WARNING),
        (holds("uplift"), "Uplift", LIFTED),
        ((contact == NO_CONTACT).any(), "Parts apart", LIFTED),
        (holds("ring_force") or holds("ring_top_force"), "On a ring", WARNING),
        (playback.sliding[frame].any(), "Sliding", VERDICT_COLOURS["stable"]),
    )
    return next(((name, colour) for applies, name, colour in states if applies), ("Seated", CALM))


def past_events(playback: Playback, time: float) -> list[dict[str, Any]]:
    return [event for event in playback.events if event["time"] <= time + 1e-9]
