"""How fast video is made, and in how much memory."""

import multiprocessing
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from mbd.scenarios.running import run
from mbd.validation.benchmarks import Figure


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        for example, motion in (("uplift-900", "in one plane"), ("orbit", "in x and y, cut anew in each frame")):
            run(example, folder)
            # A fresh process, so that its peak memory is the renderer's alone.
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                rate, megabytes = pool.submit(_film, Path(folder)).result()
            baseline = f"the default cutaway with plots, from start-up to a finished MP4; motion {motion}"
            yield Figure(f"720p video of {example}", rate, "frames/s", at_least=5, baseline=baseline)
            baseline = "without ffmpeg's own" if megabytes else "not measured on Windows"
            yield Figure(f"peak memory for video of {example}", megabytes, "MB", at_most=1000, baseline=baseline)


def _film(folder: Path) -> tuple[float, float | None]:
    from mbd.render.film.animation import animate

    frames: list[float | None] = []
    started = time.perf_counter()
    animate(folder, folder / "film.mp4", end=8.0, progress=lambda task, fraction: frames.append(fraction))
    rate = len(frames) / (time.perf_counter() - started)
    if sys.platform == "win32":
        return rate, None
    import resource

    return rate, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
