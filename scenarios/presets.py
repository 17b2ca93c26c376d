"""Published bearings (Sarlis and Constantinou 2013, tables 3-2, 8-1 and 8-2), as [bearing] tables."""

from typing import Any


def _triple(friction: list[float], **outer_and_inner_mm: tuple[float, float]) -> dict[str, Any]:
    dimensions = {
        key: [f"{value} mm" for value in (outer, inner, inner, outer)]
        for key, (outer, inner) in outer_and_inner_mm.items()
    }
    return {"type": "triple", "friction": friction, **dimensions}


_MODEL = {"R": (473.0, 76.0), "d": (64.0, 19.0), "b": (101.0, 51.0)}
_FULL = {"R": (3962.0, 991.0), "h": (165.0, 115.0), "d": (406.0, 152.0), "b": (762.0, 406.4)}

PRESETS: dict[str, dict[str, Any]] = {
    # Table 3-2 swaps the two model bearings' h; these values reproduce its other columns.
    "model-a": _triple([0.1, 0.05, 0.05, 0.15], h=(31, 21), **_MODEL),
    "model-b": _triple([0.1, 0.1, 0.1, 0.1], h=(38, 23), **_MODEL),
    "full-a": _triple([0.075, 0.05, 0.01, 0.125], **_FULL),
    "full-b": _triple([0.075, 0.05, 0.05, 0.125], **_FULL),
    # Friction as in the slow uplift tests. In service it is 0.08, 0.05, 0.05, 0.08.
    "san-bernardino": _triple(
        [0.101, 0.053, 0.053, 0.137], R=(3962.4, 990.6), h=(190.5, 114.3), d=(406.4, 152.4), b=(762, 406.4)
    ),
}
