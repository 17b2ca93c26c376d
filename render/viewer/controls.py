"""Buttons, ticks and sliders, drawn on a sheet and worked by the mouse."""

from collections.abc import Callable, Iterable

from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle

from mbd.render import palette
from mbd.render.film.sheet import Box, Sheet


class Controls:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.buttons: list[tuple[Box, Callable[[], object]]] = []
        self.sliders: list[tuple[Box, Callable[[float], object]]] = []

    def label(self, box: Box, words: str, colour: str = palette.MUTED) -> None:
        text = self.sheet.text(box.left, box.top + box.height / 2, size=9, color=colour)
        self.sheet.fit(text, words, box.width)

    def button(self, box: Box, words: str, press: Callable[[], object], lit: bool = False) -> None:
        self._rectangle(box, 2, facecolor=palette.SERIES[0] if lit else "#eceff3", edgecolor=palette.FAINT)
        x, y = box.left + box.width / 2, box.top + box.height / 2
        self.sheet.text(x, y, words, ha="center", size=9, color="white" if lit else palette.INK)
        self.buttons.append((box, press))

    def tick(self, box: Box, words: str, press: Callable[[], object], ticked: bool, colour: str) -> None:
        square, rest = box.columns([box.height, box.width - box.height])
        self._rectangle(square, 4, facecolor=colour if ticked else "white", edgecolor=palette.MUTED)
        self.label(rest, words, palette.INK if ticked else palette.MUTED)
        self.buttons.append((box, press))

    def slider(
        self, box: Box, share: Callable[[], float], slide: Callable[[float], object], marks: Iterable[float] = ()
    ) -> None:
        """Its position, and each mark's, is a share of its length."""
        y = box.top + box.height / 2
        self._line([box.left, box.left + box.width], y, color=palette.FAINT, linewidth=4, solid_capstyle="round")
        self._line([box.left + mark * box.width for mark in marks], y, color=palette.ACCENT, marker="|", linestyle="")
        knob = self.sheet.moving(self._line([box.left], y, color=palette.SERIES[0], marker="o", markersize=10))
        self.sheet.each_frame(lambda time: knob.set_xdata([box.left + share() * box.width]))
        self.sliders.append((box, slide))

    def _rectangle(self, box: Box, inset: float, facecolor: str, edgecolor: str) -> None:
        inset *= self.sheet.scale
        shape = Rectangle((box.left + inset, box.top + inset), box.width - 2 * inset, box.height - 2 * inset)
        shape.set(transform=self.sheet.pixel_space, facecolor=facecolor, edgecolor=edgecolor, linewidth=0.7)
        self.sheet.figure.add_artist(shape)

    def _line(self, xs: list[float], y: float, **style: object) -> Line2D:
        line = Line2D(xs, [y] * len(xs))
        line.set(transform=self.sheet.pixel_space, **style)
        self.sheet.figure.add_artist(line)
        return line
