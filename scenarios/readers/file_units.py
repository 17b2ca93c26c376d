"""Units as files write them: in any letter case, and among words that are no units."""

import re
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from mbd.errors import InputError
from mbd.scenarios.units import unit_scale

SI_UNITS = {"length": "m", "velocity": "m/s", "acceleration": "m/s2", "force": "N", "angle": "rad", "time": "s"}

# Only these words count. To pint, nearly any letter in a column's name would be some unit.
_SPELLINGS = {
    "m": "m meter meters metre metres",
    "cm": "cm",
    "mm": "mm",
    "um": "um µm μm micron",
    "in": "in inch inches",
    "ft": "ft feet",
    "s": "s sec secs second seconds",
    "ms": "ms msec",
    "g": "g",
    "gal": "gal",
    "N": "n",
    "kN": "kn",
    "kip": "kip kips",
    "lbf": "lb lbs lbf",
    "kgf": "kgf",
    "tf": "tf",
    "rad": "rad radian radians",
    "deg": "deg degree degrees °",
}
_WORDS = {spelling: word for word, spellings in _SPELLINGS.items() for spelling in spellings.split()} | {"MN": "MN"}
_WORD = re.compile(r"[^\W\d²]+|°")


class Unit(NamedTuple):
    text: str
    kind: str
    scale: float  # the SI value of one


@cache
def stated_unit(text: str) -> Unit | None:
    """The unit that this text is, if it is one."""
    text = text.strip().strip("()[]").strip()
    words = [_WORDS.get(word) or _WORDS.get(word.lower()) for word in _WORD.findall(text)]
    if not words or not all(words):
        return None
    with suppress(InputError):
        return given_unit(_WORD.sub(lambda _: str(words.pop(0)), text))
    return None


def given_unit(text: str) -> Unit:
    """A unit that the user gives, which must be one of a history."""
    for kind in SI_UNITS:
        with suppress(InputError):
            return Unit(text, kind, unit_scale(text, kind))
    raise InputError(f"'{text:.60}' is not a unit of a history. Some are mm, in, cm/s, g, m/s^2, kN and rad.")
