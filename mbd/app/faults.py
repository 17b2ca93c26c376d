"""The library's errors, each with the key that it names, so that the page can show it at that field."""

import re

from mbd.errors import MbdError

Fault = dict[str, str]

_KEYED = re.compile(r"([A-Za-z_][\w.\[\]-]*): (.*)", re.DOTALL)
_FIRST_WORD = re.compile(r"[A-Za-z_][\w.\[\]]*")


def faults_of(error: MbdError, document: str = "") -> list[Fault]:
    lines = str(error).removeprefix(f"{document}: ").split("\n  ")
    if not _KEYED.fullmatch(lines[0]):
        return [{"key": "", "guess": "", "message": " ".join(lines)}]
    return [_fault(line) for line in lines]


def _fault(line: str) -> Fault:
    """An error on a whole table often starts with the key at fault. `guess` takes it so, in case that has a field."""
    key, message = match.groups() if (match := _KEYED.fullmatch(line)) else ("", line)
    word = _FIRST_WORD.match(message)
    return {"key": key, "guess": f"{key}.{word[0]}" if word else key, "message": message}
