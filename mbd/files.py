"""Writing a file so that a failure leaves the earlier one whole."""

import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mbd.errors import MbdError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path with the same ending, which replaces `path` once the block has succeeded."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:8]}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        scratch.replace(path)
    except OSError as error:
        hint = " Is it open in another program?" if isinstance(error, PermissionError) and path.exists() else ""
        raise MbdError(f"Cannot write {path}: {error.strerror or error}.{hint}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def check_writable(folder: Path) -> None:
    """Fail now, and not after the long work whose outcome is to go there."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise MbdError(f"Cannot write in {folder}: {error.strerror or error}.") from error
