import ast
import tomllib
from pathlib import Path

import mbd

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = ["geometry", "mbd", "scenarios", "render", "validation"]  # each may import only those before it
ON_TOP = ("app", "cli")


def package_of(folder):
    parts = folder.relative_to(ROOT).parts
    return ".".join(parts if parts[0] == "mbd" else ("mbd", *parts))


def test_the_wheel_holds_every_package_and_data_file():
    setuptools = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]
    files = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.*") if "__pycache__" not in path.parts]
    assert {package_of(path.parent) for path in files if path.suffix == ".py"} == set(setuptools["packages"])
    shipped = {
        path
        for folder in {path.parent for path in files}
        for pattern in setuptools["package-data"].get(package_of(folder), [])
        for path in folder.glob(pattern)
    }
    assert {path for path in files if path.suffix != ".py"} <= shipped


def test_no_layer_imports_one_above_it():
    for level, folder in enumerate(FOLDERS):
        for path in (ROOT / folder).rglob("*.py"):
            package = package_of(path.parent)
            if package == "mbd.cli" or path.name == "__main__.py":
                continue
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("mbd."):
                    name = node.module.split(".")[1]
                    if package == "mbd.app":
                        assert name != "cli", f"{path} imports {node.module}"
                    else:
                        is_below = name not in ON_TOP and FOLDERS.index(name if name in FOLDERS else "mbd") <= level
                        assert is_below, f"{path} imports {node.module}"


def test_every_public_name_loads_and_is_documented():
    manual = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md"))
    for name in mbd.__all__:
        assert getattr(mbd, name).__doc__, name
        assert f"mbd.{name}" in manual, name
