"""Run mypy on the source, assembled as it is installed: mypy does not read setuptools' folder mapping."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

with tempfile.TemporaryDirectory() as folder:
    skip = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(ROOT / "mbd", Path(folder, "mbd"), ignore=skip)
    for name in ("geometry", "scenarios", "render", "validation"):
        shutil.copytree(ROOT / name, package / name, ignore=skip)
    options = ["--config-file", str(ROOT / "pyproject.toml"), "--cache-dir", str(ROOT / ".mypy_cache")]
    sys.exit(subprocess.call([sys.executable, "-m", "mypy", *options, "mbd"], cwd=folder))
