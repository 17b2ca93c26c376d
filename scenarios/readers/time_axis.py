"""What makes a column of numbers a time axis."""

import numpy as np

from mbd.scenarios.readers.sheet import Sheet

EVEN = 0.05  # of a step: printed times are rounded
GAP_IF_EVEN = 1.75  # times the steps around it, so that one missing row shows
GAP_IF_UNEVEN = 10.0


def even_step(time: np.ndarray) -> float | None:
    """The time step, if there is just one."""
    even, step = np.linspace(time[0], time[-1], len(time), retstep=True)
    return float(f"{step:.12g}") if step > 0 and np.abs(time - even).max() <= EVEN * step else None


def time_fault(sheet: Sheet, time: np.ndarray, lines: np.ndarray, allow_gaps: bool) -> str:
    """Why these times cannot be used, or nothing."""
    steps = np.diff(time)
    if not len(steps):
        return f"{sheet.place(lines[0])}: one row is no history."
    if (steps <= 0).any():
        at, how = np.argmax(steps <= 0), "runs backwards" if steps[np.argmax(steps <= 0)] else "stands still"
        return f"{sheet.place(lines[at + 1])}: time {how}, from {time[at]:g} to {time[at + 1]:g}."
    if allow_gaps or len(steps) < 4:
        return ""
    usual = np.median(steps)
    factor = GAP_IF_EVEN if np.mean(np.abs(steps - usual) <= EVEN * usual) >= 0.75 else GAP_IF_UNEVEN
    # A lasting change of step is no gap, so each step is set against its neighbours too.
    around = np.pad(steps, 1)
    gaps = steps > factor * np.maximum(usual, np.maximum(around[:-2], around[2:]))
    if not gaps.any():
        return ""
    at = np.argmax(gaps)
    return (
        f"{sheet.place(lines[at + 1])}: there is a gap from {time[at]:g} to {time[at + 1]:g} s, where the usual "
        f"step is {usual:g} s. If no rows are missing, give allow_gaps = true."
    )
