"""A schedule of supports as an engineer keeps it: a row for each, under headings, perhaps below a title."""

import re
from dataclasses import dataclass

import numpy as np

from mbd.errors import InputError
from mbd.scenarios.readers.cells import Numbers, is_number, split_line
from mbd.scenarios.readers.file_units import stated_unit
from mbd.scenarios.readers.sheet import Sheet

KINDS = {"x": "length", "y": "length", "load": "force"}
_HEADINGS = {
    "name": "name|mark|label|id|tag|grid|support|column|bearing|isolator",
    "x": "x( coord(inate)?| position)?",
    "y": "y( coord(inate)?| position)?",
    "load": "((gravity|vertical|axial) )?load|weight|p",
    "group": "group|((bearing|isolator) )?type",
}
_UNIT = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]]|[,_]\s*(\w+))?")
_TOTAL = re.compile(r"(totals?|sum)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    place: str  # in the file
    name: str
    group: str
    values: dict[str, float]  # by the names of KINDS, in the columns' units


@dataclass(frozen=True)
class Schedule:
    entries: list[Entry]
    scales: dict[str, float]  # the SI value of each stated unit
    unused: list[str]  # headings


def read_schedule(sheet: Sheet, decimal: str | None) -> Schedule:
    lines = {
        int(number): line for block in sheet.blocks(has_comments=False) for number, line in zip(*block, strict=True)
    }
    first, delimiter, headings = _heading_row(sheet, lines)
    columns = _columns(sheet, first, headings)
    rows = {}
    for number, line in lines.items():
        cells = split_line(line, delimiter)
        if number > first and not any(_TOTAL.match(cell) for cell in cells[:2]):
            if any(cells[len(headings) :]):
                raise sheet.error(number, f"it has more values than there are headings: {line.strip():.80}")
            rows[number] = {role: cells[at] if at < len(cells) else "" for role, at in columns.items()}
    units = {role: _split(headings[at])[1] for role, at in columns.items() if role in KINDS}
    below, cells_below = next(iter(rows.items()), (0, {}))
    if cells_below and stated_unit(cells_below["x"]) and not any(is_number(cells_below[role]) for role in units):
        units = {role: rows[below][role].strip("-") or unit for role, unit in units.items()}
        del rows[below]
    if not rows:
        raise InputError("it has headings, but no supports.")
    values = _numbers(sheet, rows, list(units), decimal)
    entries = [
        Entry(sheet.place(number), row.get("name", ""), row.get("group", ""), {role: values[role][i] for role in units})
        for i, (number, row) in enumerate(rows.items())
    ]
    scales = {role: _scale(sheet, first, role, unit) for role, unit in units.items() if unit}
    return Schedule(entries, scales, [text for at, text in enumerate(headings) if text and at not in columns.values()])


def _split(heading: str) -> tuple[str, str]:
    """Its words, and its unit if it gives one."""
    match = _UNIT.fullmatch(heading.strip())
    assert match
    words, unit = match[1], match[2] or match[3] or ""
    if match[3] and not stated_unit(unit):
        words, unit = heading, ""
    return " ".join(words.lower().replace("_", " ").replace("-", " ").split()), unit.strip()


def _roles(heading: str) -> list[str]:
    return [role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, _split(heading)[0])]


def _heading_row(sheet: Sheet, lines: dict[int, str]) -> tuple[int, str, list[str]]:
    for number, line in lines.items():
        for delimiter in ("\t", ";", ","):
            headings = split_line(line, delimiter)
            if {"x", "y"} <= {role for heading in headings for role in _roles(heading)}:
                return number, delimiter, headings
    raise InputError("no row has the headings x and y. A schedule's headings are name, x, y, load and group.")


def _columns(sheet: Sheet, line: int, headings: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, heading in enumerate(headings):
        for role in _roles(heading):
            if role in columns and role != "name":
                raise sheet.error(line, f"both '{headings[columns[role]]}' and '{heading}' could be the {role}.")
            columns.setdefault(role, at)
    return columns


def _scale(sheet: Sheet, line: int, role: str, text: str) -> float:
    if (unit := stated_unit(text)) is None or unit.kind != KINDS[role]:
        raise sheet.error(line, f"'{text}' is not a unit of {KINDS[role]}, which the {role} column needs.")
    return unit.scale


def _numbers(
    sheet: Sheet, rows: dict[int, dict[str, str]], roles: list[str], decimal: str | None
) -> dict[str, list[float]]:
    numbers, values = Numbers(sheet, decimal), {}
    for role in roles:
        found = numbers.convert(np.array([row[role] for row in rows.values()], object), np.array(list(rows)))
        for (number, row), value in zip(rows.items(), found, strict=True):
            if not np.isfinite(value):
                raise sheet.error(
                    number, f"its {role} is {f'{row[role]!r:.40}, not a number' if row[role] else 'empty'}."
                )
        values[role] = found.tolist()
    numbers.check()
    return values
