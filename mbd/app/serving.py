"""Starting and stopping the server."""

import secrets
import socket
import threading
import webbrowser
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import uvicorn

from mbd.app.folder import Folder
from mbd.app.guard import Guard
from mbd.app.jobs import Jobs
from mbd.app.routes import build_site
from mbd.errors import InputError, MbdError
from mbd.files import check_writable
from mbd.scenarios.confinement import confine_to

LOOPBACK = "127.0.0.1"


def serve(root: Path, port: int, *, open_browser: bool) -> None:
    """Until Ctrl-C."""
    check_writable(root)
    confine_to(root)
    folder, token = Folder(root), secrets.token_urlsafe(24)
    jobs = Jobs(folder)
    with _listen(port) as listener:
        port = listener.getsockname()[1]
        site = Guard(build_site(folder, jobs, token), token, port)
        config = uvicorn.Config(site, log_level="error", lifespan="off", ws="none", timeout_graceful_shutdown=2)
        config.load()
        address = f"http://{LOOPBACK}:{port}/?token={token}"
        print(f"mbd is at {address}\nKeep this window open while you work. Ctrl-C stops it.", flush=True)
        threading.Thread(target=import_module, args=["mbd.app.library"], daemon=True).start()
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        try:
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])
        finally:
            jobs.cancel()


def _listen(port: int) -> socket.socket:
    if not 0 <= port <= 65535:
        raise InputError(f"--port must be from 0 to 65535, not {port}.")
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        raise MbdError(f"Cannot listen on port {port}: {error.strerror}. Leave --port out for a free one.") from None
    # Otherwise each small reply waits 40 ms for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
