"""What a solver hands back, and the loop that drives it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from mbd.progress import Progress

CHUNK_SECONDS = 0.1  # of wall time between chances to report progress and to see Ctrl-C


@dataclass
class Recording:
    """Histories by their names in `mbd.results.variables`, and what only the solver can know."""

    time: np.ndarray
    variables: dict[str, np.ndarray]
    peak_displacement: np.ndarray  # for each bearing: horizontal resultants, at solver resolution
    peak_force: np.ndarray
    time_step: float  # the mean
    solve_seconds: float
    partial: bool = False
    warnings: list[str] = field(default_factory=list)
    caveat: str = ""  # why the verdict may have missed something


def march(advance: Callable[[int, int], None], frames: int, progress: Progress) -> tuple[int, float]:
    """Call `advance(first, stop)` over the frames in short chunks, until done or Ctrl-C.

    Returns the number of frames finished, and the seconds spent on them.
    """
    done, chunk, seconds = 0, 2, 0.0
    try:
        while done < frames:
            stop, started = min(frames, done + chunk), time.perf_counter()
            advance(done, stop)
            elapsed = time.perf_counter() - started
            done, seconds = stop, seconds + elapsed
            chunk = max(1, min(4 * chunk, int(chunk * CHUNK_SECONDS / max(elapsed, 1e-6))))
            progress("Simulating", done / frames)
    except KeyboardInterrupt:
        if done < 2:
            raise
    return done, seconds
