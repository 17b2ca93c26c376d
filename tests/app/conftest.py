import http.client
import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlencode

import psutil
import pytest

import mbd

PATIENCE = 400  # s; a first run compiles the solver


class App:
    """`mbd app`, started in a folder as a user starts it."""

    def __init__(self, folder):
        self.folder = folder
        paths = [str(Path(mbd.__file__).parents[1]), os.environ.get("PYTHONPATH")]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, paths))}
        command = [sys.executable, "-P", "-m", "mbd", "app", "--port", "0", "--no-browser"]
        self.process = psutil.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True)
        found = re.search(r"http://127\.0\.0\.1:(\d+)/\?token=(\S+)", self.process.stdout.readline())
        self.address, self.port, self.token = found[0], int(found[1]), found[2]

    def send(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        try:
            connection.request(method, path, body, headers or {})
            reply = connection.getresponse()
            return reply.status, reply.read().decode(errors="replace")
        finally:
            connection.close()

    def attempt(self, action, **details):
        status, text = self.send("POST", f"/{self.token}/do/{action}", json.dumps(details))
        return status, json.loads(text)

    def do(self, action, **details):
        status, reply = self.attempt(action, **details)
        assert status == 200, reply
        return reply

    def ask(self, question, text, **details):
        return self.do("ask", question=question, name="a.toml", text=text, **details)

    def upload(self, name, content, within="records", headers=None):
        query = urlencode({"document": "a.toml", "within": within, "name": name})
        status, text = self.send("POST", f"/{self.token}/upload?{query}", content, headers)
        return status, json.loads(text)

    def start(self, text, kind="scenario", **options):
        return self.do(
            "start", request={"kind": kind, "title": kind, "name": "a.toml", "text": text, "options": options}
        )

    def wait(self, until=lambda status: not status["busy"]):
        deadline = time.monotonic() + PATIENCE
        while not until(status := self.do("status")):
            assert time.monotonic() < deadline, status
            time.sleep(0.1)
        return status

    def stop(self):
        self.do("cancel")
        self.process.terminate()
        self.process.communicate()


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app") / "my projéct"
    folder.mkdir()
    started = App(folder)
    yield started
    started.stop()
