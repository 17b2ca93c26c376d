"""The edge contact against measured impacts, beside two other engines' own contacts."""

from collections.abc import Iterator

import numpy as np

from mbd.errors import InputError
from mbd.results.display import figures
from mbd.validation.rows import Row, Tolerance
from mbd.validation.suite import Resources, Unavailable, case
from mbd.validation.tosses import OURS, PEERS

FITTED = 100  # tosses; the rest are scored
SOURCE = "Pfrommer, Halm and Posa 2020"
POINT = Tolerance(0.01, "ours may be one point worse than the better peer: one per cent of the side, or one degree.")
ERRORS = (("Position error", "% of the side"), ("Rotation error", "degrees"))


def _tosses(path: str) -> list[np.ndarray]:
    try:
        with np.load(path) as data:
            tosses = [data[key] for key in sorted(data)]
    except Exception as error:
        raise InputError(f"{path}: it is not a NumPy archive of tosses ({error}).") from None
    if len(tosses) <= FITTED or any(toss.ndim != 2 or toss.shape[1] != 13 for toss in tosses):
        raise InputError(f"{path}: it must hold over {FITTED} tosses, each with 13 columns.")
    return tosses


@case()
def cube_toss(resources: Resources) -> Iterator[Row]:
    tosses, scores = _tosses(resources.record("tosses_si.npz")), {}
    for engine in (OURS, *PEERS):
        try:
            parameters = engine.fitted(tosses[:FITTED])
        except Unavailable as lack:
            yield Row(engine.name, "", "", str(lack), skipped=True)
            continue
        scores[engine.name] = engine.errors(tosses[FITTED:], parameters)
        fit = ", ".join(f"{name.replace('_', ' ')} {figures(value, 3)}" for name, value in parameters.items())
        found = "{:.1f} %, {:.1f} degrees".format(*scores[engine.name])
        yield Row(f"{engine.name}, with {fit}", SOURCE, f"{len(tosses) - FITTED} tosses", found, told=True)
    ours = scores.pop(OURS.name)
    for index, (name, unit) in enumerate(ERRORS if scores else ()):
        best, peer = min((errors[index], peer) for peer, errors in scores.items())
        texts = (f"{value:.1f} {unit}" for value in (best, ours[index]))
        yield Row(name, f"{peer}, run live", next(texts), next(texts), max(0.0, ours[index] - best) / 100, POINT)
