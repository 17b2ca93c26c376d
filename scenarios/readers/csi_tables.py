"""The tables in a SAP2000 or ETABS export, whether printed, delimited or written as Key=value."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

import numpy as np

from mbd.scenarios.readers.cells import SPACES, split_columns, split_line
from mbd.scenarios.readers.sheet import Sheet

Cells = tuple[np.ndarray, dict[str, Sequence[str]]]
"""The line numbers of a block of rows, and its cells under each heading."""

_TITLE = re.compile(r'[\s",;]*table: *"*([^"\t;\n]*)', re.IGNORECASE)
_HEADER = re.compile(r"output ?case|load ?case", re.IGNORECASE)
_PRINTED_HEADING = re.compile(r"(?:unique|output|load|case|step|link) (?:name|case|type|number|element)\S*|\S+", re.I)
_PAIR = re.compile(r'\s([^\s=]++)=("[^"]*"|\S*)')
_MODEL_UNITS = re.compile(r'="(?<=currunits=")(\w+), *(\w+)', re.IGNORECASE)


@dataclass(frozen=True)
class CsiTable:
    title: str
    sheet: Sheet
    blocks: Iterator[Cells]
    units: dict[str, str]  # from the units row, by heading


def model_units(sheet: Sheet) -> tuple[str, str] | None:
    """The force and length that an .s2k file declares for all its tables."""
    found = _MODEL_UNITS.search(sheet.text)
    return (found[1], found[2]) if found else None


def csi_tables(sheet: Sheet) -> Iterator[CsiTable]:
    """Every table of results, which is one that has a column for the load case."""
    for title, part in _sections(sheet):
        head = part.head(30)
        number = next((number for number, line in head.items() if _HEADER.search(line)), None)
        if number is None:
            continue
        if re.search(r"case=", head[number], re.IGNORECASE):
            yield CsiTable(title, part, _pair_blocks(part), {})
        elif table := _headed_table(title, part, head, number):
            yield table


def _sections(sheet: Sheet) -> Iterator[tuple[str, Sheet]]:
    text, title, rest = sheet.text, sheet.name, sheet
    # Colons are rare and quick to find, where a search for the word in any letter case is slow.
    colon = text.find(":")
    while colon >= 0:
        start, end = text.rfind("\n", 0, colon) + 1, text.find("\n", colon) + 1 or len(text)
        if found := _TITLE.match(text, start, end):
            yield title, rest.between(rest.start, start)
            title, rest = found[1].split(",")[0].strip(), rest.between(end, len(text))
        colon = text.find(":", end)
    yield title, rest


def _headed_table(title: str, sheet: Sheet, head: dict[int, str], number: int) -> CsiTable | None:
    header = head[number]
    delimiter = max(";\t,", key=header.count) if re.search("[;\t,]", header) else SPACES
    if delimiter == SPACES:
        words = list(_PRINTED_HEADING.finditer(header))
        names, realign = [word[0] for word in words], partial(_cut, ends=[word.end() for word in words])
    else:
        names, realign = split_line(header, delimiter), None
    if not any(_HEADER.match(name) for name in names) or len(names) < 3:
        return None
    units: dict[str, str] = {}
    below = next((line for line in head if line > number), None)
    if below is not None and not re.search(r"(?<![\w^])\d", head[below]):
        cells = split_line(head[below], delimiter)
        if realign:
            cells = realign(head[below]) or [""] * (len(names) - len(cells)) + cells
        units, number = dict(zip(names, cells, strict=False)), below
    body = sheet.from_line(number + 1)
    blocks = (
        (block[0], dict(zip(names, split_columns(body, block, delimiter, len(names), realign), strict=True)))
        for block in body.blocks(has_comments=False)  # a link may be named #1
    )
    return CsiTable(title, body, blocks, units)


def _cut(line: str, ends: list[int]) -> list[str] | None:
    """A printed row's cells end where their headings do. Some may be blank, or have spaces in them."""
    if line[ends[-1] :].strip() or any(line[end : end + 1].strip() and line[end - 1].strip() for end in ends):
        return None
    return [line[start:end].strip() for start, end in zip([0, *ends], ends, strict=False)]


def _pair_blocks(sheet: Sheet) -> Iterator[Cells]:
    """A line that ends in an underscore is continued by the next, which may lie in the next block."""
    pending, first = "", 0
    for numbers, lines in sheet.blocks():
        starts, rows = [], []
        for number, line in zip(numbers.tolist(), map(str.rstrip, lines), strict=True):
            first = first if pending else number
            if line.endswith(" _"):
                pending += line[:-1]
            else:
                starts.append(first)
                rows.append(pending + line)
                pending = ""
        if rows:
            yield np.array(starts), _pair_columns(rows)
    if pending:
        raise sheet.error(first, "the file is cut short in the middle of this row.")


def _pair_columns(rows: list[str]) -> dict[str, Sequence[str]]:
    keys = [key for key, _ in _PAIR.findall(" " + rows[0])]
    text = " ".join(rows)
    if keys and text.count("=") == len(keys) * len(rows):
        # Nearly always every row has the same keys, and one split then serves for the whole block.
        parts = text.split('"')
        parts[1::2] = [quoted.replace(" ", "\0") for quoted in parts[1::2]]
        words, stride = "".join(parts).replace("=", " ").split(), 2 * len(keys)
        if len(words) == stride * len(rows) and words[::2] == keys * len(rows):
            columns = (words[2 * index + 1 :: stride] for index in range(len(keys)))
            return {
                key: "\n".join(cells).replace("\0", " ").split("\n") for key, cells in zip(keys, columns, strict=True)
            }
    pairs = [dict(_PAIR.findall(" " + row)) for row in rows]
    keys = list(dict.fromkeys(chain.from_iterable(pairs)))[:100]
    return {key: [row.get(key, "").strip('"') for row in pairs] for key in keys}
