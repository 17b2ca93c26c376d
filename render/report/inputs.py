"""The scenario as it was given, as tables."""

import json
from collections.abc import Iterator
from typing import Any

from mbd.results.result import Result

_LONGEST_LIST = 24  # of plain values, such as a signal's points

Table = list[list[str]]


def input_tables(result: Result) -> tuple[Table, dict[str, Table]]:
    return tables_of(json.loads(result.data.attrs["scenario_source"]))


def tables_of(given: dict[str, Any]) -> tuple[Table, dict[str, Table]]:
    """The plain keys, and by its key each list of tables, such as the supports, with a row for each."""
    keys, lists = [["Key", "As given"]], {}
    for key, value in _flattened(given):
        if value and isinstance(value, list) and all(isinstance(each, dict) for each in value):
            rows = [dict(_flattened(each)) for each in value]
            columns = list(dict.fromkeys(name for row in rows for name in row))
            lists[key] = [
                ["", *columns],
                *([str(number), *(_text(row.get(name, "")) for name in columns)] for number, row in enumerate(rows, 1)),
            ]
        else:
            keys.append([key, _text(value)])
    return keys, lists


def _flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict) and value:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key} = {_text(each)}" for key, each in value.items())
    if isinstance(value, list):
        items = [f"({_text(each)})" if isinstance(each, list | dict) else _text(each) for each in value[:_LONGEST_LIST]]
        return ", ".join(items) + f" and {len(value) - _LONGEST_LIST} more" * (len(value) > _LONGEST_LIST)
    return value if isinstance(value, str) else json.dumps(value)
