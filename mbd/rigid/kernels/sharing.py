"""Sharing the stations of one step among threads.

Each thread has a run of stations, so that they stay in its cache, and then helps with the others' runs. A station's
steps touch nothing of another's, so it does not matter which thread takes it. No thread waits for one that is idle.
"""

import numpy as np

from mbd.jit import kernel, stage
from mbd.rigid.kernels.atomics import increase, peek, replace
from mbd.rigid.kernels.layout import Model
from mbd.rigid.kernels.output_layout import Frames
from mbd.rigid.kernels.stations import step_station

LINE = 16  # whole numbers between two that different threads change, so that they share no cache line
DISMISSED, FINISHED, NEXT = 0, LINE, 2 * LINE


def new_queue(threads: int, stations: int) -> np.ndarray:
    """With nothing to do."""
    queue = np.zeros(NEXT + LINE * threads, np.int64)
    queue[NEXT::LINE] = stations
    return queue


@stage
def step_stations(model: Model, frames: Frames) -> None:
    """Bring all to the time of the model's order."""
    queue, count = model.queue, len(model.stations)
    threads = (len(queue) - NEXT) // LINE
    replace(queue, FINISHED, 0)
    for run in range(threads):
        replace(queue, NEXT + LINE * run, count * run // threads)
    _work(model, frames, 0)
    while peek(queue, FINISHED) < count:
        pass


@stage
def assist(model: Model, frames: Frames, thread: int) -> None:
    while not peek(model.queue, DISMISSED):
        _work(model, frames, thread)


@kernel
def _work(model: Model, frames: Frames, thread: int) -> None:
    queue, count = model.queue, len(model.stations)
    threads, finished = (len(queue) - NEXT) // LINE, 0
    for turn in range(threads):
        run = (thread + turn) % threads
        stop = count * (run + 1) // threads
        while peek(queue, NEXT + LINE * run) < stop:
            index = increase(queue, NEXT + LINE * run, 1)
            if index < stop:
                step_station(model, frames, index)
                finished += 1
    if finished:
        increase(queue, FINISHED, finished)
