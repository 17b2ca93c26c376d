"""Reading a file with the reader that its content calls for."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from mbd.errors import InputError
from mbd.scenarios.readers.columns import read_columns
from mbd.scenarios.readers.csi import read_csi
from mbd.scenarios.readers.series import Contents, NoTable, ReadOptions, Series
from mbd.scenarios.readers.sheet import Sheet
from mbd.scenarios.readers.strong_motion import read_csmip, read_esm, read_knet, read_peer
from mbd.scenarios.readers.workbook import workbook_sheets
from mbd.scenarios.text import NotUnicode, decode, read_bytes, unify_lines

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


@np.errstate(all="ignore")  # a value that overflows is refused later, as not finite
def read_file(path: Path, options: ReadOptions) -> Contents:
    data = read_bytes(path)
    if data.startswith(_OLD_EXCEL):
        raise InputError("it is an old .xls workbook, or has a password. Save it as .xlsx or CSV.")
    if data.startswith(_ZIP):
        return _read_workbook(workbook_sheets(data), options)
    text, notes = _decode(data, options.encoding)
    del data  # a large export must not be held three times over
    text = unify_lines(text)
    sheet = Sheet(text)
    archives = (reader(sheet) for reader in (read_csmip, read_knet, read_esm, read_peer))
    contents = next(filter(None, archives), None) or read_csi(sheet, options) or read_columns(sheet, options)
    return replace(contents, notes=notes + contents.notes)


def _decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    try:
        return decode(data, encoding), []
    except NotUnicode as error:
        if encoding:
            raise
        # Every code page spells numbers alike, so only names can come out wrong.
        note = f"Line {error.line} is not UTF-8, so it is read as cp1252. If names look wrong, give the encoding."
        return decode(data, "cp1252", errors="replace"), [note]


def _read_workbook(sheets: Iterable[Sheet], options: ReadOptions) -> Contents:
    exported: list[Contents] = []
    plain: list[Contents] = []
    no_history: list[NoTable] = []
    no_numbers: list[NoTable] = []
    for sheet in sheets:
        try:
            tables = read_csi(sheet, options)
        except NoTable as error:
            no_history.append(error)
            continue
        if tables:
            exported.append(tables)
            continue
        try:
            plain.append(read_columns(sheet, options))
        except NoTable as error:
            no_numbers.append(error)
        except InputError as error:
            # Another sheet may be the one that is wanted, but it must not be taken unasked.
            plain.append(Contents("columns", [Series("", np.empty(0), table=sheet.name, fault=str(error))]))
    # An export's other sheets describe its model, and are no histories.
    found = exported if exported or no_history else plain
    if not found:
        # The longest message is the one that names a table.
        raise max(no_history or no_numbers or [NoTable("the workbook has no sheets.")], key=lambda each: len(str(each)))
    series = [each for contents in found for each in contents.series]
    return Contents(f"{found[0].format} in a workbook", series, [note for each in found for note in each.notes])
