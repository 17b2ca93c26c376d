"""TOML as Windows saves it and as people type it."""

import re
import tomllib
from typing import Any

from mbd.errors import InputError
from mbd.scenarios.text import NotUnicode, decode, unify_lines

MAX_TOML_BYTES = 2**25

# Comments and other strings are matched only to be stepped over.
_TOKEN = re.compile(
    r"""\#.* | '''[\s\S]*?''' | \"\"\"[\s\S]*?\"\"\" | '[^'\n]*'
    | (?P<key>\bfile[ \t]*=[ \t]*)? "(?P<string>(?:[^"\\\n]|\\.)*+)" | (?P<space>[\u00a0\u202f\u3000])""",
    re.VERBOSE,
)
_FILE_ENDING = re.compile(r"\.[A-Za-z]\w{0,4}$")
_DELIBERATE_ESCAPE = re.compile(r'\\[\\"]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8}')


def parse_toml(data: bytes) -> dict[str, Any]:
    try:
        return _parse(decode(data))
    except NotUnicode as error:
        # An unknown code page does no harm in comments.
        text = unify_lines(decode(data, errors="replace"))
        code = _TOKEN.sub(lambda token: "" if token[0].startswith("#") else token[0], text)
        if "\ufffd" not in code:
            return _parse(text)
        line = code.count("\n", 0, code.index("\ufffd")) + 1
        raise InputError(f"line {line} is in a legacy code page. Save the file as UTF-8.") from error


def mended(text: str) -> str:
    """As strict TOML would have it."""
    return _TOKEN.sub(_mend, unify_lines(text))


def _parse(text: str) -> dict[str, Any]:
    text = mended(text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        hint = " Put text that has backslashes in single quotes: 'C:\\data\\u.txt'" if "\\" in line else ""
        raise InputError(f"it is not valid TOML: {error}.{hint}" + (f"\n  {line:.120}" if line else "")) from None


def _mend(token: re.Match[str]) -> str:
    """In a Windows path such as "data\\new.txt", a backslash is meant as itself."""
    if token["space"]:
        return " "
    string = token["string"] or ""
    if (token["key"] or _FILE_ENDING.search(string)) and "\\" in _DELIBERATE_ESCAPE.sub("", string):
        return (token["key"] or "") + '"' + string.replace("\\", "\\\\") + '"'
    return token[0]
