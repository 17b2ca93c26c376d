"""`mbd app`."""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter


def app(*, port: int = 0, no_browser: Annotated[bool, Parameter(negative=(), show_default=False)] = False) -> None:
    """Open a page in your browser, with forms and buttons. It works offline, on the files in this folder.

    Parameters
    ----------
    port
        Where it listens, on this machine only. 0 picks a free port.
    no_browser
        Only print the address.
    """
    from mbd.app.serving import serve

    serve(Path.cwd(), port, open_browser=not no_browser)
