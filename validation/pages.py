"""The validation table as text, and its overlay plots."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

from mbd.files import replacing
from mbd.validation.rows import Overlay, Row

HEADINGS = ("Case", "Source", "Reference", "Ours", "Error", "Tolerance", "Verdict")
TABLE_FILE = "validation.md"


def cells(row: Row) -> tuple[str, ...]:
    error = "" if row.error is None else f"{row.error:.2%}" if abs(row.error) >= 5e-5 else "<0.01%"
    limit = f"{100 * row.tolerance.limit:g}%" if row.tolerance else ""
    return row.name, row.source, row.reference, row.ours, error, limit, row.verdict


def notes(rows: Sequence[Row]) -> list[str]:
    """The reason for each tolerance, and the cause of each explained excess."""
    reasons = [f"{100 * row.tolerance.limit:g}%: {row.tolerance.reason}" for row in rows if row.tolerance]
    causes = [f"Explained, up to {100 * row.bound:g}%: {row.cause}" for row in rows if row.verdict == "explained"]
    return list(dict.fromkeys(reasons + causes))


def write_pages(table: Mapping[str, Sequence[Row]], folder: Path) -> None:
    lines = []
    for name, rows in table.items():
        grid = [HEADINGS, ["---"] * len(HEADINGS), *map(cells, rows)]
        lines += [f"### {name}", "", *(f"| {' | '.join(line)} |" for line in grid), ""]
        lines += [*(f"- {note}" for note in notes(rows)), ""] if notes(rows) else []
        if overlays := {row.name.removesuffix(", RMS"): row.overlay for row in rows if row.overlay}:
            draw(overlays, folder / f"{name}.png")
            lines += [f"![{name}]({name}.png)", ""]
    with replacing(folder / TABLE_FILE) as scratch:
        scratch.write_text("\n".join(lines), encoding="utf-8")


def draw(overlays: Mapping[str, Overlay], path: Path) -> None:
    """A panel for each overlay, under its title."""
    from mbd.render.figure_file import figure_file

    columns = min(len(overlays), 2 if len(overlays) == 4 else 3)
    rows = math.ceil(len(overlays) / columns)
    with figure_file(path, 4.2 * columns, 3.2 * rows) as figure:
        for place, (title, overlay) in enumerate(overlays.items(), start=1):
            axes = figure.add_subplot(rows, columns, place, xlabel=overlay.x_label, ylabel=overlay.y_label)
            for order, (label, (x, y)) in enumerate(overlay.curves.items()):
                colour, width = ("0.7", 3.0) if order == 0 else (f"C{order - 1}", 1.0)
                axes.plot(x, y, label=label, color=colour, linewidth=width)
            axes.set_title(title, fontsize=9)
            axes.grid(alpha=0.3)
            axes.legend(fontsize=8)
