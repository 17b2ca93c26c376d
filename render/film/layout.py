"""Laying out a frame: a heading, views of one or more results, and a row of plots."""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from mbd.errors import InputError, suggestion
from mbd.render import palette
from mbd.render.charts import chart, letter
from mbd.render.film.marks import Marks
from mbd.render.film.sheet import CAPTION_HEIGHT, MARGIN, PLOT_HEIGHT, Box, Sheet, add_caption, add_heading, add_plot
from mbd.render.playback import Playback
from mbd.render.scene.canvas import Canvas
from mbd.render.scene.stage import Stage, View, hottest, named_view

Cell = tuple[Sheet, Box]

MARKS = {"ghosts": Marks.ghosts, "traces": Marks.traces, "forces": Marks.forces, "contacts": Marks.contacts}
EXTRAS = (*MARKS, "surfaces", "temperature")
MAX_VIEWS = 8  # in one frame
_FRAMED = 150  # instants that a camera is fitted to
_HEADING_HEIGHT, _NAME_HEIGHT, _SCALE_WIDTH = 50, 26, 96


@dataclass(frozen=True)
class Look:
    """What a picture shows."""

    views: Sequence[str]
    plots: Sequence[str]
    show: Sequence[str]
    hide: Sequence[str]
    oversampling: float
    span: tuple[float, float]  # s, over which plots and earlier poses run
    times: np.ndarray  # that will be drawn

    def __post_init__(self) -> None:
        for name in self.show:
            if name not in EXTRAS:
                raise InputError(f"There is nothing named '{name}' to show. {suggestion(name, EXTRAS)}")
        if {"surfaces", "temperature"} <= set(self.show):
            raise InputError("surfaces and temperature both colour the dishes. Show one of them at a time.")


def lay_out(
    sheet: Sheet,
    canvases: ExitStack,
    playbacks: Sequence[Playback],
    look: Look,
    title: str,
    speed_at: Callable[[float], float] | None,
) -> None:
    charts = [chart(name, playbacks) for name in look.plots]
    heading, body = sheet.box.split(_HEADING_HEIGHT * sheet.scale)
    add_heading(sheet, heading, title, speed_at)
    if len(playbacks) == 1 and len(look.views) > 1 and look.views[0] == "structure" and _is_tall(playbacks[0]):
        column, body = body.columns([1, 3])
        add_views([(sheet, column)], canvases, playbacks, replace(look, views=look.views[:1], show=()))
        look = replace(look, views=look.views[1:])
    if charts:
        body, strip = body.split(-PLOT_HEIGHT * sheet.scale)
        if len(charts) == 1:
            strip = strip.columns([1, 2, 1])[1]
        for box, each in zip(strip.columns([1] * len(charts)), charts, strict=True):
            add_plot(sheet, box, each, look.span)
    cells = []
    for index, (playback, cell) in enumerate(zip(playbacks, _grid(body, [1.0] * len(playbacks)), strict=True)):
        cell = _add_name(sheet, cell, playback, index) if len(playbacks) > 1 else cell
        caption, cell = cell.split(CAPTION_HEIGHT * sheet.scale)
        add_caption(sheet, caption, playback)
        cells.append((sheet, cell))
    add_views(cells, canvases, playbacks, look)


def _is_tall(playback: Playback) -> bool:
    """Whether there is a structure that would be lost in a wide view, and so needs the frame's full height."""
    *plan, height = np.ptp(playback.footprint(), axis=0)
    return bool(height > 1.2 * max(plan))


def add_views(cells: Sequence[Cell], canvases: ExitStack, playbacks: Sequence[Playback], look: Look) -> None:
    """Fill each result's cell with the views. All have one camera and one temperature scale, so they compare."""
    if len(playbacks) * len(look.views) > MAX_VIEWS:
        raise InputError(
            f"A frame holds {MAX_VIEWS} views, not {len(look.views)} for each of {len(playbacks)} results."
        )
    views = [named_view(name, playbacks) for name in look.views]
    heat = max(map(hottest, playbacks)) if "temperature" in look.show else None
    shares = [0.7 if view.see_through else 1.0 for view in views]
    tiles = [
        [(sheet, tile) for tile in _grid(_add_heat_scale(sheet, box, heat) if heat else box, shares)]
        for sheet, box in cells
    ]
    for view, same_view in zip(views, zip(*tiles, strict=True), strict=True):
        _add_view(same_view, canvases, playbacks, view, look, heat)


def _add_heat_scale(sheet: Sheet, box: Box, heat: float) -> Box:
    rest, key = box.columns([box.width - _SCALE_WIDTH * sheet.scale, _SCALE_WIDTH * sheet.scale])
    scale = ScalarMappable(Normalize(0.0, heat), palette.HEAT_MAP)
    sheet.figure.colorbar(scale, sheet.axes(key, 10, 14, 74, 14), label="Rise at dish centre (K)")
    return rest


def _add_name(sheet: Sheet, cell: Box, playback: Playback, index: int) -> Box:
    line, rest = cell.split(_NAME_HEIGHT * sheet.scale)
    name = sheet.text(line.left + MARGIN * sheet.scale, line.top + line.height / 2, size=10, weight="bold")
    sheet.fit(name, f"{letter(index)}: {playback.title}", line.width - 1.5 * MARGIN * sheet.scale)
    return rest


def _grid(box: Box, shares: Sequence[float]) -> list[Box]:
    """Cells for so many views, in as many rows as keep them nearest to a bearing's wide shape."""
    count = len(shares)
    rows = max(range(1, count + 1), key=lambda n: min(box.width / math.ceil(count / n), 2.0 * box.height / n))
    across, cells = math.ceil(count / rows), []
    for row, first in enumerate(range(0, count, across)):
        line = box._replace(top=box.top + row * (box.height // rows), height=box.height // rows)
        cells += line.columns([*shares, *[1.0] * across][first : first + across])
    return cells[:count]


def _add_view(
    tiles: Sequence[Cell],
    canvases: ExitStack,
    playbacks: Sequence[Playback],
    view: View,
    look: Look,
    heat: float | None,
) -> None:
    stages = []
    for (sheet, box), playback in zip(tiles, playbacks, strict=True):
        canvas = canvases.enter_context(Canvas((box.width, box.height), look.oversampling))
        pen = max(1.0, 1.0 * sheet.scale * look.oversampling)
        stage = Stage(canvas.plotter, playback, view, pen, hide=look.hide, sliding="surfaces" in look.show, heat=heat)
        stages.append(stage)

        def pixels_at(time: float, stage: Stage = stage, canvas: Canvas = canvas) -> np.ndarray:
            stage.show(time)
            return canvas.pixels()

        sheet.picture(box, pixels_at)
    framed = look.times[:: len(look.times) // _FRAMED + 1]
    if "ghosts" in look.show:
        framed = np.append(framed, np.linspace(look.span[0], look.times.max(), _FRAMED))
    swept = np.vstack([stage.envelope(framed) - stage.origin for stage in stages])
    for (sheet, box), stage in zip(tiles, stages, strict=True):
        camera = stage.frame(swept + stage.origin, (box.width, box.height))
        if not stage.playback.geometry:
            continue
        marks = Marks(sheet, box, stage.playback, view, camera, look.span)
        if view.whole and len(stage.playback.geometry) > 1:
            marks.number()
        for name in (name for name in MARKS if name in look.show and not view.whole):
            MARKS[name](marks)
