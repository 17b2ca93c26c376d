"""Binary SAC files: a header of 70 reals, 40 integers and some labels, and then the samples."""

import numpy as np

from mbd.errors import InputError
from mbd.scenarios.readers.counted import counted_series
from mbd.scenarios.readers.series import Contents, Origin

HEADER_BYTES = 632
VERSION, COUNT, FILE_TYPE, IS_EVEN = 76, 79, 85, 105  # among its four-byte words, from 0
REFERENCE_TIME = slice(70, 74)  # likewise: year, day, hour and minute
STATION, EVENT, SENSOR, COMPONENT = slice(440, 448), slice(448, 464), slice(464, 472), slice(600, 608)  # bytes
UNSET = -12345


def read_sac(data: bytes) -> Contents | None:
    if len(data) < HEADER_BYTES:
        return None
    order = next((each for each in "<>" if np.frombuffer(data, f"{each}i4", 110)[VERSION] in (6, 7)), None)
    if order is None:
        return None
    words = np.frombuffer(data, f"{order}i4", 110)
    if words[FILE_TYPE] != 1 or words[IS_EVEN] != 1:
        raise InputError("it is a SAC file, but not of an evenly sampled history.")
    # Version 7 has a footer after the samples.
    count = max(0, min(int(words[COUNT]), (len(data) - HEADER_BYTES) // 4))
    values = np.frombuffer(data, f"{order}f4", count, HEADER_BYTES).astype(float)
    if not np.isfinite(values).all():
        raise InputError(f"sample {np.argmin(np.isfinite(values)) + 1} is not a finite number.")
    step = float(str(np.frombuffer(data, f"{order}f4", 1)[0]))  # 0.02, where single precision holds 0.019999999553
    station, event, sensor, name = (_label(data[place]) for place in (STATION, EVENT, SENSOR, COMPONENT))
    when = "" if UNSET in words[REFERENCE_TIME] else "{} day {}, {:02}:{:02}".format(*words[REFERENCE_TIME])
    origin = Origin(f"{event} {when}".strip(), station, f"{sensor} {name[:-1]}")
    # The header can name nanometres, but networks write whatever unit they like under that mark.
    return Contents("SAC", [counted_series(name or "value", values, int(words[COUNT]), step, None)], origin=origin)


def _label(data: bytes) -> str:
    return data.partition(b"\0")[0].decode("ascii", "replace").replace(str(UNSET), "").strip()
