"""Plain tables of numbers: CSV, a sheet, an OpenSees recorder's output, and 3pleANI's rows."""

from dataclasses import dataclass, field

import numpy as np

from mbd.errors import InputError
from mbd.scenarios.readers.cells import (
    SPACES,
    Numbers,
    describe_cell,
    part_numbers,
    quick_columns,
    read_row_by_row,
    split_columns,
    split_line,
)
from mbd.scenarios.readers.layout import Heading, Layout, find_layout
from mbd.scenarios.readers.series import Contents, NoTable, ReadOptions, Series
from mbd.scenarios.readers.sheet import Sheet
from mbd.scenarios.readers.time_axis import EVEN, time_fault


@dataclass
class _Column:
    number: int
    heading: Heading
    parts: list[np.ndarray] = field(default_factory=list)
    fault: str = ""

    @property
    def name(self) -> str:
        return self.heading.name or f"column {self.number}"


def read_columns(sheet: Sheet, options: ReadOptions) -> Contents:
    layout = find_layout(sheet, options)
    body = sheet.from_line(layout.first_line)
    if (values := _row_by_row(body, layout, options)) is not None:
        return Contents("numbers read row by row", [Series("value", values, number=1, table=sheet.name)])
    lines, columns = _read_cells(body, layout, options)
    if len(lines) < 2:
        raise NoTable(f"{sheet.place(lines[0])} is its only row of numbers, which is no history.")
    # A column with no number at all holds labels, or nothing.
    unused = [column for column in columns if np.isnan(column.parts[0]).all()]
    columns = [column for column in columns if not np.isnan(column.parts[0]).all()]
    clock = _time_column(columns, unused, options)
    time = _time(sheet, clock, lines, options) if clock else None
    if time is None and layout.delimiter != SPACES and (np.diff(lines) > 1).any():
        line = lines[np.argmax(np.diff(lines) > 1)] + 1
        raise sheet.error(line, "it is empty, and with no time column it may be a missing sample. Fill or remove it.")
    series = [
        Series(each.name, each.parts[0], time, each.heading.unit, each.number, sheet.name, fault=each.fault)
        for each in columns
        if each is not clock
    ]
    notes = [f"Column '{each.name}' holds no numbers, and is left out." for each in unused if each.heading.name]
    if not series:
        raise NoTable(" ".join(["it has no column of values, other than time.", *notes]))
    return Contents("columns", series, notes)


def _read_cells(body: Sheet, layout: Layout, options: ReadOptions) -> tuple[np.ndarray, list[_Column]]:
    columns = [_Column(number, heading) for number, heading in enumerate(layout.headings, start=1)]
    numbers, all_lines = Numbers(body, options.decimal), []
    for lines, texts in body.blocks():
        text = "\n".join(texts)
        text = part_numbers(text) if layout.delimiter == SPACES else text
        quick = quick_columns(text, layout.delimiter, (len(lines), len(columns)), numbers.settled_mark)
        try:
            cells_by_column = quick or split_columns(body, (lines, text.split("\n")), layout.delimiter, len(columns))
        except InputError as error:
            hint = ' If the numbers run row by row, give layout = "rows" and dt.'
            raise InputError(f"{error}.{hint if _may_be_rows(layout) else ''}") from None
        for column, cells in zip(columns, cells_by_column, strict=True):
            column.parts.append(numbers.convert(cells, lines))
            for bad in np.flatnonzero(np.isnan(column.parts[-1]))[: not column.fault]:
                may_be_title = lines[bad] == body.first_line and not column.heading.name
                hint = " If that line is a title, start it with #." if may_be_title else ""
                column.fault = f"{body.place(lines[bad])}: {describe_cell(cells[bad], column.name)}{hint}"
        all_lines.append(lines)
    numbers.check()
    for column in columns:
        column.parts = [np.concatenate(column.parts)]
    return np.concatenate(all_lines), columns


def _time_column(columns: list[_Column], unused: list[_Column], options: ReadOptions) -> _Column | None:
    if options.time_column:
        for column in columns:
            if column.number == options.time_column:
                return column
        raise InputError(f"time_column: there are no numbers in column {options.time_column}.")
    if named := [column for column in columns if column.heading.is_time]:
        return named[0]
    if not options.dt:
        for column in unused:
            if column.heading.is_time:
                raise InputError(column.fault)
    if len(columns) < 2 or columns[0].heading.name or columns[0].heading.unit:
        return None
    if not options.dt:
        return columns[0]
    # With no header, a first column that rises all the way is time, and is held against dt.
    rises = (np.diff(columns[0].parts[0]) > 0).all()
    return columns[0] if rises and options.layout != "columns" else None


def _time(sheet: Sheet, clock: _Column, lines: np.ndarray, options: ReadOptions) -> np.ndarray:
    unit, text = clock.heading.unit, clock.heading.unit_text
    if text and (unit is None or unit.kind != "time"):
        raise InputError(f"its time column is in '{text}'. Time must be in s or ms.")
    time = clock.parts[0] * (unit.scale if unit else 1.0)
    if clock.fault:
        raise InputError(clock.fault)
    if fault := time_fault(sheet, time, lines, options.allow_gaps):
        if not (clock.heading.is_time or (np.diff(time) > 0).all()):
            fault += (
                " So the first column is not time: it may be the load factor of a static analysis. "
                'To use the file anyway, give dt, and either column or layout = "rows".'
            )
        raise InputError(fault)
    return time


def _may_be_rows(layout: Layout) -> bool:
    return layout.delimiter == SPACES and not any(heading.name for heading in layout.headings)


def _row_by_row(body: Sheet, layout: Layout, options: ReadOptions) -> np.ndarray | None:
    """The numbers in reading order, if they are one history that was wrapped into rows."""

    def split(line: str) -> list[str]:
        return split_line(part_numbers(line) if layout.delimiter == SPACES else line.rstrip(" \t,;"), layout.delimiter)

    if options.layout == "rows":
        return read_row_by_row(body, split, options.decimal)
    width = len(layout.headings)
    if options.layout or options.time_column or not options.dt or width < 2 or not _may_be_rows(layout):
        return None
    widths = [len(split(line)) for _, lines in body.blocks() for line in lines]
    if set(widths[:-1]) - {width} or widths[-1] > width:
        return None
    values = read_row_by_row(body, split, options.decimal)
    return values if len(values) <= width or _runs_on(values, width, options.dt) else None


def _runs_on(values: np.ndarray, width: int, dt: float) -> bool:
    """One history changes about as little from the end of a row to the next as it does along a row."""
    first_steps = np.diff(values[::width])
    is_ramp = (np.diff(values) >= 0).all() and not np.all(np.abs(first_steps - dt) <= EVEN * dt)
    if (first_steps > 0).all() and len(values) % width == 0 and not is_ramp:
        return False  # the first column may be time
    changes = np.abs(np.diff(values))
    at_ends = np.arange(len(changes)) % width == width - 1
    along, across, down = changes[~at_ends].mean(), changes[at_ends].mean(), np.abs(values[width:] - values[:-width])
    return bool(across <= 2 * along and along < down.mean())
