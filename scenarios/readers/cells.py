"""From lines to cells, and from cells to numbers."""

import csv
import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from mbd.errors import InputError
from mbd.scenarios.readers.sheet import Block, Sheet

MAX_COLUMNS = 100_000
SPACES = " "  # as a delimiter: any run of white space

NUMBER = r"[-+−]?(?:\d++[.,]?\d*+|[.,]\d++)(?:[eEdD][-+−]?\d++)?"
_NUMBER = re.compile(rf'\s*"?{NUMBER}"?\s*')
_PLAIN_SPELLING = str.maketrans(",dD−", ".ee-", '"')
_RUN_TOGETHER = re.compile(r"-(?<=\d-)(?=\d*\.\d)")
_WITH_MARK = {mark: re.compile(rf'^[ "]*(?=.*[{mark}]){NUMBER}[ "]*$', re.MULTILINE) for mark in ".,"}
_NOT_THOUSANDS = re.compile(r'^(?![ "]*[-+−]?[1-9]\d{0,2},\d{3}[ "]*$).*\d,\d', re.MULTILINE)


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def to_number(cell: str) -> float:
    return float(cell.translate(_PLAIN_SPELLING).strip()) if is_number(cell) else math.nan


def part_numbers(text: str) -> str:
    """Fixed-width numbers run together: -.1234E-02-.5678E-02 is two."""
    return _RUN_TOGETHER.sub(" -", text)


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return line.split()
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))]
    except csv.Error:
        return [line]


def split_columns(
    sheet: Sheet, block: Block, delimiter: str, width: int, realign: Callable[[str], list[str] | None] | None = None
) -> Sequence[Sequence[str]]:
    """A block's cells, column by column. `realign` may make sense of a line that has another number of them."""
    numbers, lines = block
    if width > MAX_COLUMNS:
        raise sheet.error(numbers[0], f"it has {width:,} columns; the limit is {MAX_COLUMNS:,}.")
    # One split of the whole block is far quicker than one for each line. A marker cell proves that no row is ragged.
    text = f"{delimiter}\0{delimiter}".join(lines)
    cells = text.split() if delimiter == SPACES else text.split(delimiter)
    is_regular = len(cells) == len(lines) * (width + 1) - 1 and cells[width :: width + 1] == ["\0"] * (len(lines) - 1)
    if is_regular and '"' not in text:
        return [cells[column :: width + 1] for column in range(width)]
    rows = []
    for number, line in zip(numbers, lines, strict=True):
        row = split_line(line, delimiter)
        if delimiter != SPACES and not any(row[width:]):
            row = row[:width] + [""] * (width - len(row))
        if len(row) != width and not (realign and (row := realign(line) or row) and len(row) == width):
            raise sheet.error(
                number, f"it has {len(row)} values, but the table has {width} columns: {line.strip():.80}"
            )
        rows.append(row)
    return list(zip(*rows, strict=True))


class Numbers:
    """Converts one table's cells, and holds the table to one decimal mark."""

    def __init__(self, sheet: Sheet, decimal: str | None) -> None:
        self.sheet, self.decimal = sheet, decimal
        self.first_with: dict[str, tuple[int, str]] = {}  # the line and cell in which each mark first stands
        self.comma_is_decimal = False

    def convert(self, cells: Sequence[str], lines: np.ndarray) -> np.ndarray:
        """NaN stands for whatever is not a finite number."""
        text = "\n".join(cells)
        for mark, pattern in _WITH_MARK.items():
            if mark not in self.first_with and mark in text and (found := pattern.search(text)):
                self.first_with[mark] = int(lines[text.count("\n", 0, found.start())]), found[0].strip()
        if "," in text and not self.comma_is_decimal:
            self.comma_is_decimal = bool(_NOT_THOUSANDS.search(text))
        if any(mark in text for mark in ',dD−"'):
            cells = text.translate(_PLAIN_SPELLING).split("\n")
        try:
            values = np.array(cells, float)
        except ValueError:
            values = np.array([to_number(cell) for cell in cells])
        return np.where(np.isfinite(values), values, np.nan)

    def check(self) -> None:
        """Call this once the whole table is converted."""
        marks = self.first_with
        if len(marks) == 2:
            (line, cell), (other_line, other) = sorted(marks.values(), reverse=True)
            raise self.sheet.error(
                line,
                f"'{cell}' has another decimal mark than '{other}' ({self.sheet.place(other_line)}). "
                "Use one mark, and no thousands separators.",
            )
        for mark, (line, cell) in marks.items():
            if self.decimal not in (None, mark):
                raise self.sheet.error(line, f"'{cell}' does not have the decimal mark '{self.decimal}'.")
            if mark == "," and not (self.decimal or self.comma_is_decimal):
                raise self.sheet.error(
                    line, f"the comma in '{cell}' may mark decimals or thousands. Give decimal = \",\" or remove it."
                )


def describe_cell(cell: str, column: str = "") -> str:
    """Why a cell gave no number."""
    where = f" in {column}" if column else ""
    return f"'{cell.strip():.40}'{where} is not a finite number." if cell.strip() else f"a value is missing{where}."


def read_row_by_row(
    sheet: Sheet, split: Callable[[str], list[str]] | None = None, decimal: str | None = None
) -> np.ndarray:
    """Every number of a sheet that holds nothing else, in reading order."""
    numbers, parts = Numbers(sheet, decimal), [np.empty(0)]
    for lines, texts in sheet.blocks():
        rows = [split(text) if split else part_numbers(text).split() for text in texts]
        cells = [cell for row in rows for cell in row]
        cell_lines = np.repeat(lines, [len(row) for row in rows])
        parts.append(numbers.convert(cells, cell_lines))
        for bad in np.flatnonzero(np.isnan(parts[-1]))[:1]:
            raise InputError(f"{sheet.place(cell_lines[bad])}: {describe_cell(cells[bad])}")
    numbers.check()
    return np.concatenate(parts)
