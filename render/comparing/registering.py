"""Fitting the model to footage, in space and in time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mbd.errors import InputError
from mbd.progress import Progress
from mbd.render.comparing.agreement import find_offset
from mbd.render.comparing.calibration import Calibration, calibrate, check_landmarks, rough_cameras
from mbd.render.comparing.landmarks import MarkedFrame, Model, Point
from mbd.render.comparing.tracking import Tracker, grey, track
from mbd.render.comparing.video import Video

HOPELESS = 0.02  # a reprojection error above this share of the frame's width is no camera at all
STILL = 3.0  # pixels: a point that moves less cannot time anything
_PATH_SAMPLES = 3000


@dataclass(frozen=True)
class Registration:
    fit: Calibration
    offset: float
    points: dict[str, Point]  # those that were tracked
    times: np.ndarray  # of the video
    pixels: np.ndarray  # (time, point, 2)


class Sighting:
    """The marked frame, and the model's landmarks in it."""

    def __init__(self, model: Model, video: Video, marked: MarkedFrame, distortion: bool) -> None:
        self.model, self.video, self.marked, self.distortion = model, video, marked, distortion
        self.time, self.frame = video.frame_at(marked.time)
        self.landmarks = {name: model.landmark(name, mark) for name, mark in marked.landmarks.items()}
        self.pixels = np.array([mark.pixel for mark in marked.landmarks.values()]).reshape(-1, 2)
        for name, mark in (*marked.landmarks.items(), *(marked.track or {}).items()):
            if not all(-0.5 <= place < side for place, side in zip(mark.pixel, video.size, strict=True)):
                raise InputError(f"'{name}' is at {list(mark.pixel)}, outside the frame of {video.size} pixels.")
        check_landmarks(self.places(0.0), self.pixels, distortion)

    def places(self, run_time: float) -> np.ndarray:
        return np.array([point.at(run_time) for point in self.landmarks.values()]).reshape(-1, 3)

    def register(self, offset: float | None, end: float, progress: Progress) -> Registration:
        """Landmarks may move, so the camera depends on the offset, and it on the camera. They are found by turns."""
        run_time = self._likeliest_time() if offset is None else self.time - offset
        fit = self._calibrate(run_time)
        trackers = dict(self._trackers(self._points(fit, run_time)))
        times, pixels = track(self._frames(end, progress), list(trackers.values()))
        if offset is None:
            if not trackers or (np.nanmax(pixels, axis=0) - np.nanmin(pixels, axis=0)).max() < STILL:
                raise InputError(
                    "No tracked point moves, so time cannot be lined up. "
                    "List a spot or a corner that moves under [track], or give the offset."
                )
            run_times = self.model.playback.time[:: len(self.model.playback.time) // _PATH_SAMPLES + 1]
            for _ in range(2):
                points = self._points(fit, run_time)
                paths = np.hstack([fit.camera.project(points[name].path(run_times)) for name in trackers])
                offset = find_offset(times, pixels.reshape(len(times), -1), run_times, paths)
                run_time = self.time - offset
                fit = self._calibrate(run_time, "The footage may be of another run, or start after the landmarks move.")
        points = self._points(fit, run_time)
        assert offset is not None
        return Registration(fit, offset, {name: points[name] for name in trackers}, times, pixels)

    def _likeliest_time(self) -> float:
        """The instant whose pose the landmarks fit best; the start, unless another is far better."""
        times = np.linspace(*self.model.playback.span(None, None), 80)
        errors = np.array([rough_cameras(self.places(time), self.pixels, self.video.size)[0][0] for time in times])
        return float(times[0 if errors[0] < 4 * errors.min() else errors.argmin()])

    def _calibrate(self, run_time: float, doubt: str = "Check its name and its pixel.") -> Calibration:
        fit = calibrate(self.places(run_time), self.pixels, self.video.size, self.distortion)
        if fit.rms > HOPELESS * max(self.video.size):
            raise InputError(
                f"No camera fits the landmarks: the best misses them by {fit.rms:.0f} pixels RMS, and "
                f"'{self.worst(fit)}' by {fit.misses.max():.0f}. {doubt}"
            )
        return fit

    def worst(self, fit: Calibration) -> str:
        return list(self.landmarks)[int(fit.misses.argmax())]

    def _points(self, fit: Calibration, run_time: float) -> dict[str, Point]:
        """Those to track: the ones chosen, or else the landmarks that move."""
        if self.marked.track is not None:
            return {
                name: self.model.point(name, mark) or self.model.seen_at(name, mark.pixel, fit.camera, run_time)
                for name, mark in self.marked.track.items()
            }
        times = np.linspace(*self.model.playback.span(None, None), 200)
        swings = {name: np.ptp(fit.camera.project(point.path(times)), axis=0) for name, point in self.landmarks.items()}
        return {name: point for name, point in self.landmarks.items() if swings[name].max() > STILL}

    def _trackers(self, points: dict[str, Point]) -> Iterator[tuple[str, Tracker]]:
        marks, image = self.marked.track or self.marked.landmarks, grey(self.frame)
        for name, point in points.items():
            tracker = Tracker(image, marks[name].pixel, (point.member.bearing, point.member.name))
            if tracker.distinct:
                yield name, tracker
            elif self.marked.track:
                raise InputError(
                    f"'{name}' looks like what is round it, so it cannot be tracked. Pick a spot or a corner."
                )

    def _frames(self, end: float, progress: Progress) -> Iterator[tuple[float, np.ndarray]]:
        for time, frame in self.video.frames(self.time, end):
            progress("Tracking", (time - self.time) / max(min(end, self.video.duration) - self.time, 1e-9))
            yield time, frame
