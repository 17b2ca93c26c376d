"""A signal read from a file."""

import numpy as np
from mbd.scenarios.fields import Context, Number, PositiveTime, Table
from mbd.scenarios.units import unit_scale

from mbd.errors import InputError


class FileSignal(Table):
    file: str
    unit: str
    dt: PositiveTime | None = None
    scale: Number = 1.0

    def samples(self, context: Context) -> tuple[np.ndarray, np.ndarray]:
        """Times and SI values, from one column with `dt` or from two columns without."""
        try:
            table = np.loadtxt(context.folder / self.file, ndmin=2)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read {self.file}: {error}") from None
        if table.shape[1] != (1 if self.dt else 2) or len(table) < 2 or not np.isfinite(table).all():
            raise InputError(f"{self.file} must hold one column of numbers with dt, or time and value without.")
        times = np.arange(len(table)) * self.dt if self.dt else table[:, 0]
        if np.any(np.diff(times) <= 0):
            raise InputError(f"time must rise in {self.file}.")
        return times, table[:, -1] * self.scale * unit_scale(self.unit, context.kind)
