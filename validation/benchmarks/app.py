"""How long a user waits for `mbd app`. The requests are the page's own; a browser's drawing of them is not counted."""

import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import urljoin
from urllib.request import ProxyHandler, build_opener

from mbd.errors import MbdError
from mbd.validation.benchmarks import Figure
from mbd.validation.suite import Resources

KEYSTROKES = 15

_NAMED = re.compile(r'(?:src="|href="|from ")([^"]+\.(?:js|css))"')


def measure(resources: Resources) -> Iterator[Figure]:
    command = [sys.executable, "-m", "mbd", "app", "--no-browser"]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        started = time.perf_counter()
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                printed = re.search(r"(http\S+/)\?token=(\S+)", server.stdout.readline() if server.stdout else "")
                if not printed:
                    raise MbdError("mbd app did not start.")
                figures = _figures(printed[0], f"{printed[1]}{printed[2]}/", started)
            finally:
                server.terminate()
    yield from figures


def _figures(address: str, base: str, started: float) -> list[Figure]:
    opener = build_opener(ProxyHandler({}))

    def call(action: str, **details: Any) -> Any:
        with opener.open(f"{base}do/{action}", json.dumps(details).encode()) as reply:
            return json.load(reply)

    def redraw(radius: int) -> float:
        typed = time.perf_counter()
        changed = call("edit", text=text, changes=[[["bearing", "effective_radius", "outer"], radius]])
        if "section" not in call("ask", question="bearing", name="a.toml", text=changed["text"]):
            raise MbdError("The app drew no section.")
        return time.perf_counter() - typed

    files = [address]
    for file in files:
        with opener.open(file) as reply:
            named = (urljoin(file, name) for name in _NAMED.findall(reply.read().decode()))
        files += [each for each in dict.fromkeys(named) if each not in files]
    text = call("edit", text=call("begin")["new"], changes=[])["text"]
    is_up = time.perf_counter() - started
    redraw(3000)
    is_drawn = time.perf_counter() - started
    redraws = [redraw(3001 + index) for index in range(KEYSTROKES)]
    slowest = f"median of {KEYSTROKES}; the slowest took {max(redraws):.2f} s"
    return [
        Figure("mbd app, until its form is up", is_up, "s", at_most=3, baseline=f"{len(files)} files"),
        Figure("mbd app, until its first section", is_drawn, "s", baseline="the library loads meanwhile"),
        Figure(
            "mbd app, from a keystroke to its section", statistics.median(redraws), "s", at_most=0.3, baseline=slowest
        ),
    ]
