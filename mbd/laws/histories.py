"""Signals packed for compiled code."""

from collections.abc import Sequence

import numpy as np

from mbd.jit import kernel
from mbd.signals import Signal

PIECE = np.dtype([("start", "f8"), ("end", "f8"), ("coefficients", "f8", 4)], align=True)


def pack(signals: Sequence[Signal]) -> tuple[np.ndarray, np.ndarray]:
    """All the signals' pieces in one array, and a cursor to each signal's first piece."""
    packed = []
    for signal in signals:
        pieces = np.zeros(len(signal.breaks) + 1, PIECE)
        pieces["start"] = [min(0.0, signal.breaks[0]), *signal.breaks]
        pieces["end"] = [*signal.breaks, np.inf]
        pieces["coefficients"][0, 0] = signal.values[0]
        pieces["coefficients"][1:] = signal.coefficients
        packed.append(pieces)
    cursors = np.cumsum([0, *map(len, packed[:-1])], dtype=np.int64)
    return np.concatenate(packed).astype(PIECE), cursors


@kernel
def value_at(pieces: np.ndarray, cursors: np.ndarray, signal: int, time: float) -> float:
    """The cursor follows the time, so a look-up near the last one costs nothing."""
    at = cursors[signal]
    while time >= pieces[at].end:
        at += 1
    while time < pieces[at].start:
        at -= 1
    cursors[signal] = at
    since, c = time - pieces[at].start, pieces[at].coefficients
    return c[0] + since * (c[1] + since * (c[2] + since * c[3]))
