"""The library's figures, as the server's threads draw them."""

import threading
from collections.abc import Callable

from matplotlib.figure import Figure

from mbd.render.charts import house_style
from mbd.render.figure_file import svg_text

_DRAWING = threading.Lock()  # matplotlib's style is global


def drawn(figure: Callable[[], Figure]) -> str:
    with _DRAWING, house_style():
        return svg_text(figure())
