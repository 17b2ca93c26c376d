"""The viewer's clock."""

from time import perf_counter

import numpy as np

SPEEDS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 5.0)


class Transport:
    def __init__(self, frames: np.ndarray) -> None:
        self.frames, self._ticked = frames, perf_counter()
        self.time, self.speed, self.playing = float(self.frames[0]), 1.0, False

    def play_or_pause(self) -> None:
        if not self.playing and self.time >= self.frames[-1]:
            self.time = float(self.frames[0])
        self.playing = not self.playing

    def advance(self) -> None:
        """Catch up with the clock on the wall."""
        seconds, self._ticked = perf_counter() - self._ticked, perf_counter()
        if self.playing:
            self.time = min(self.time + self.speed * seconds, float(self.frames[-1]))
            self.playing = self.time < self.frames[-1]

    def seek(self, share: float) -> None:
        self.time, self.playing = float(self.frames[0] + share * np.ptp(self.frames)), False

    def share(self, time: float) -> float:
        return float((time - self.frames[0]) / np.ptp(self.frames))

    def jump(self, stops: np.ndarray, direction: int) -> None:
        """To the nearest of those times ahead (+1) or behind (-1), if there is one."""
        beyond = stops[direction * (stops - self.time) > 1e-8]
        if len(beyond):
            self.time = float(beyond[0 if direction > 0 else -1])
        self.playing = False

    def change_speed(self, steps: int) -> None:
        self.speed = SPEEDS[min(max(SPEEDS.index(self.speed) + steps, 0), len(SPEEDS) - 1)]
