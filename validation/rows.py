"""One line of the validation table, and the ways of making one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from mbd.results.display import figures


@dataclass(frozen=True)
class Tolerance:
    limit: float  # a fraction
    reason: str


@dataclass(frozen=True)
class Overlay:
    """Curves (x, y) by their labels. The reference comes first."""

    x_label: str
    y_label: str
    curves: Mapping[str, tuple[ArrayLike, ArrayLike]]


@dataclass(frozen=True)
class Row:
    name: str
    source: str
    reference: str
    ours: str
    error: float | None = None  # None where the row states a fact, or was skipped
    tolerance: Tolerance | None = None
    overlay: Overlay | None = None
    cause: str = ""  # of an error beyond the tolerance, once another row has shown it
    bound: float = 0.0  # the most that this cause can account for
    skipped: bool = False
    told: bool = False  # it gives a figure that other rows judge

    @property
    def verdict(self) -> str:
        """pass, explained, skipped, told or MISS."""
        if self.skipped:
            return "skipped"
        if self.told:
            return "told"
        if self.error is None or self.tolerance is None:
            return "pass" if self.ours == self.reference else "MISS"
        if abs(self.error) <= self.tolerance.limit:
            return "pass"
        return "explained" if self.cause and abs(self.error) <= self.bound else "MISS"


def value_row(
    name: str,
    source: str,
    reference: float,
    ours: float,
    tolerance: Tolerance,
    unit: str = "",
    overlay: Overlay | None = None,
) -> Row:
    texts = (f"{figures(float(value))} {unit}".strip() for value in (reference, ours))
    return Row(name, source, next(texts), next(texts), float(ours / reference - 1), tolerance, overlay)


def fact_row(name: str, source: str, expected: str, found: str) -> Row:
    return Row(name, source, expected, found)


def rms_error(reference: ArrayLike, ours: ArrayLike) -> float:
    """Root mean square of the difference, over the reference's peak. Samples may be vectors."""
    return float(np.sqrt(np.mean(_sizes(np.subtract(ours, reference)) ** 2)) / max(_sizes(reference).max(), 1e-300))


def _sizes(samples: ArrayLike) -> np.ndarray:
    values = np.asarray(samples)
    return np.linalg.norm(values.reshape(len(values), -1), axis=1)


def curve_row(
    name: str,
    source: str,
    reference: ArrayLike,
    ours: ArrayLike,
    tolerance: Tolerance,
    unit: str = "",
    overlay: Overlay | None = None,
) -> Row:
    """The error is the RMS difference. The peaks stand for the curves in the table."""
    peaks = (f"peak {figures(float(_sizes(curve).max()))} {unit}".strip() for curve in (reference, ours))
    return Row(f"{name}, RMS", source, next(peaks), next(peaks), rms_error(reference, ours), tolerance, overlay)


def explained(row: Row, cause: str, bound: float, proof: Row) -> list[Row]:
    """A row that may err by up to `bound` only if `proof`, the same case with the cause removed, passes."""
    return [replace(row, cause=cause, bound=bound) if proof.verdict == "pass" else row, proof]
