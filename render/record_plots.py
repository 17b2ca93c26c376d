"""Plots of a record, and its response spectra as a plot or a table."""

from os import PathLike
from pathlib import Path

import numpy as np
from matplotlib.ticker import FormatStrFormatter
from numpy.typing import ArrayLike

from mbd.errors import InputError
from mbd.render.figure_file import PLOT_ENDINGS, figure_file
from mbd.scenarios.channels import MOTIONS, spoken
from mbd.scenarios.records import Record
from mbd.spectra import Spectrum
from mbd.tables import write_table

MAX_PANELS = 12

_MEASURES = {"sd": "SD (m)", "psv": "PSV (m/s)", "psa": "PSA (m/s2)"}


def plot_record(record: Record, output: str | PathLike[str]) -> None:
    """Plot each channel in SI, with its peak marked, to a .png, .pdf or .svg file."""
    _check_panels(count := len(record.channels))
    with figure_file(Path(output), 8, 0.9 + 1.7 * count) as figure:
        figure.suptitle(Path(record.file).name)
        panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
        for axes, channel in zip(panels, record.channels, strict=True):
            x = np.arange(1, len(channel.values) + 1) if channel.time is None else channel.time
            peak = np.abs(channel.values).argmax()
            axes.plot(x, channel.values, linewidth=0.7)
            axes.plot(x[peak], channel.values[peak], "o", markersize=4)
            axes.margins(x=0)
            label = f"{spoken(channel.kind).capitalize()} ({channel.unit})" if channel.kind else "Unit not known"
            axes.set(title=f"{channel.name}: peak {channel.values[peak]:.4g}", ylabel=label)
        panels[-1].set_xlabel("Sample" if record.channels[-1].time is None else "Time (s)")


def save_spectra(
    record: Record, output: str | PathLike[str], *, periods: ArrayLike | None = None, damping: ArrayLike = 0.05
) -> None:
    """Write SD, PSV and PSA of each motion in a record, in SI: a table (.csv, .xlsx) or a plot (.png, .pdf, .svg)."""
    path = Path(output)
    if path.suffix.lower() not in (endings := (".csv", ".xlsx", *PLOT_ENDINGS)):
        raise InputError(f"{path}: its name must end in one of {', '.join(endings)}.")
    motions = [channel for channel in record.channels if channel.kind in (*MOTIONS, None)] or record.channels
    spectra = [(channel.name, channel.spectrum(periods, damping)) for channel in motions]
    if path.suffix.lower() in PLOT_ENDINGS:
        _plot_spectra(spectra, Path(record.file).name, path)
        return
    rows = [
        (name, ratio, period, *(getattr(spectrum, measure)[row, column] for measure in _MEASURES))
        for name, spectrum in spectra
        for row, ratio in enumerate(spectrum.damping)
        for column, period in enumerate(spectrum.periods)
    ]
    write_table(path, [("channel", "damping", "period (s)", *_MEASURES.values()), *rows])


def _plot_spectra(spectra: list[tuple[str, Spectrum]], title: str, path: Path) -> None:
    _check_panels(len(spectra))
    with figure_file(path, 10, 0.6 + 2.6 * len(spectra)) as figure:
        figure.suptitle(title)
        for panels, (name, spectrum) in zip(figure.subplots(len(spectra), 3, squeeze=False), spectra, strict=True):
            order = np.argsort(spectrum.periods)
            for axes, (measure, label) in zip(panels, _MEASURES.items(), strict=True):
                for ratio, values in zip(spectrum.damping, getattr(spectrum, measure), strict=True):
                    marker = "o" if len(order) < 20 else ""
                    axes.semilogx(spectrum.periods[order], values[order], marker=marker, label=f"{100 * ratio:g} %")
                axes.set(xlabel="Period (s)", ylabel=label, ylim=(0, None))
                axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
            panels[0].set_title(name)
            panels[0].legend(title="Damping")


def _check_panels(count: int) -> None:
    if count > MAX_PANELS:
        raise InputError(f"{count} channels are too many to plot. Pick {MAX_PANELS} or fewer, by column, link or case.")
