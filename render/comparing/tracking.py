"""Following points through a video. It knows nothing of the simulation, so it cannot flatter it."""

import math
from array import array
from collections.abc import Hashable, Iterable, Sequence

import cv2
import numpy as np
from scipy.ndimage import binary_propagation

MATCH = 0.8  # the least correlation with its first look at which a point counts as found
_ROUGH_MATCH = 0.5  # before its patch has been fitted for stretch and turn
_TWIN_MATCH = 0.85
_DOUBT = 0.04  # a match this far below the usual, next to a loss, is of a half-hidden point
_MOST_WARP = 0.45
_FIT = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 20, 1e-4)


def grey(frame: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY)


class Tracker:
    """It matches every frame against the point's first look, so it does not drift. Points of one `group` move alike."""

    def __init__(self, image: np.ndarray, pixel: Sequence[float], group: Hashable) -> None:
        self.half, self.group = max(8, round(min(image.shape) / 72)), group
        self.place, self.step, self.warp = np.array(pixel, float), np.zeros(2), np.eye(2)
        self.look = self._patch(image, self.place, self.half)
        self.frames_lost, self.top_speed, self.score = 0, 1.0, 1.0
        self.twin_distance = self._nearest_twin(image)

    @property
    def distinct(self) -> bool:
        """A blank area or a plain edge looks just like its surroundings, and cannot be followed."""
        return self.twin_distance > self.half and self.look.std() > 3

    @staticmethod
    def _patch(image: np.ndarray, centre: np.ndarray, half: int) -> np.ndarray:
        return cv2.getRectSubPix(image, (2 * half + 1,) * 2, tuple(centre.tolist()), patchType=cv2.CV_32F)

    def _nearest_twin(self, image: np.ndarray) -> float:
        scores = cv2.matchTemplate(image.astype(np.float32), self.look, cv2.TM_CCOEFF_NORMED)
        distances = np.linalg.norm(np.argwhere(scores > _TWIN_MATCH)[:, ::-1] + self.half - self.place, axis=1)
        return float(distances[distances > 0.6 * self.half].min(initial=math.inf))

    def follow(self, image: np.ndarray) -> None:
        """Look where it is heading. If it is not there, look as far as it could have gone, but short of any twin."""
        found = self._find(image, self.place + self.step, min(2.0 * self.half, self.twin_distance / 2))
        reach = 2 * self.half + 1.5 * self.top_speed * (self.frames_lost + 1)
        if self.frames_lost and reach > self.twin_distance / 2 + 2 * self.half:
            found = None  # by now a twin may have taken its place
        if found is None and math.isinf(self.twin_distance):
            found = self._find(image, self.place, max(reach, 6.0 * self.half))
        if found is None:
            self.frames_lost += 1
            self.step = np.zeros(2)
        else:
            self._accept(found)

    def follow_guide(self, image: np.ndarray, guess: np.ndarray) -> None:
        found = self._find(image, guess, min(3.0 * self.half, self.twin_distance / 2))
        if found is not None:
            self._accept(found)

    def _accept(self, place: np.ndarray) -> None:
        self.step = (place - self.place) / (self.frames_lost + 1)
        self.place, self.frames_lost = place, 0
        self.top_speed = max(self.top_speed, float(np.linalg.norm(self.step)))

    def _find(self, image: np.ndarray, guess: np.ndarray, reach: float) -> np.ndarray | None:
        margin = math.ceil(reach) + self.half
        left, top = np.maximum(np.round(guess).astype(int) - margin, 0)
        right, bottom = np.maximum(np.round(guess).astype(int) + margin + 1, 0)
        window = image[top:bottom, left:right].astype(np.float32)
        if min(window.shape) < len(self.look):
            return None
        _, score, _, (x, y) = cv2.minMaxLoc(cv2.matchTemplate(window, self.look, cv2.TM_CCOEFF_NORMED))
        return self._fit(image, np.array([left + x, top + y], float) + self.half) if score > _ROUGH_MATCH else None

    def _fit(self, image: np.ndarray, rough: np.ndarray) -> np.ndarray | None:
        """To a fraction of a pixel, allowing for the change of perspective."""
        middle, area = np.full(2, float(self.half)), self._patch(image, rough, 2 * self.half)
        warp = np.column_stack([self.warp, 2 * middle - self.warp @ middle]).astype(np.float32)
        try:
            everywhere = np.ones(area.shape, np.uint8)
            score, fitted = cv2.findTransformECC(self.look, area, warp, cv2.MOTION_AFFINE, _FIT, everywhere, 1)
        except cv2.error:
            return None  # it found nothing alike
        shift = fitted[:, :2] @ middle + fitted[:, 2] - 2 * middle
        if not (score > MATCH and np.abs(fitted[:, :2] - np.eye(2)).max() < _MOST_WARP and math.hypot(*shift) < 3):
            return None
        self.warp, self.score = (self.warp + fitted[:, :2]) / 2, score
        return rough + shift


def track(frames: Iterable[tuple[float, np.ndarray]], trackers: Sequence[Tracker]) -> tuple[np.ndarray, np.ndarray]:
    """Each frame's time, and the pixels (frame, point, 2), which are NaN where a point is lost."""
    record = array("d")
    gaps = {(one, other): one.place - other.place for one in trackers for other in trackers if one.group == other.group}
    for time, frame in frames:
        image = grey(frame)
        for tracker in trackers:
            tracker.follow(image)
        # A point that is hidden is looked for where the others on its part have carried it.
        for one, other in gaps:
            if one.frames_lost and not other.frames_lost:
                one.follow_guide(image, other.place + gaps[one, other])
            if not one.frames_lost and not other.frames_lost:
                gaps[one, other] = one.place - other.place
        record.append(time)
        for tracker in trackers:
            record.extend((*tracker.place, 0.0 if tracker.frames_lost else tracker.score))
    table = np.array(record).reshape(-1, 1 + 3 * len(trackers))
    sightings = table[:, 1:].reshape(len(table), len(trackers), 3)
    for index, scores in enumerate(sightings[..., 2].T):
        doubtful = scores < np.median(scores[scores > 0]) - _DOUBT
        sightings[binary_propagation(scores == 0, mask=doubtful), index, :2] = math.nan
    return table[:, 0], sightings[..., :2]
