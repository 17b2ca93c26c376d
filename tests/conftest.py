import copy
from functools import cache
from pathlib import Path

import pytest

import mbd
from mbd.scenarios.loading import read_document


@pytest.fixture(scope="session")
def example():
    """Runs an example by name, once for the whole test run."""
    return cache(mbd.run)


@pytest.fixture(scope="session")
def variant():
    """An example's tables, with the given keys of each table replaced."""

    def change(name, **changes):
        tables = copy.deepcopy(read_document(name).tables)
        for key, value in changes.items():
            tables[key] = tables.get(key, {}) | value if isinstance(value, dict) else value
        return tables

    return change


@pytest.fixture(scope="session")
def real_records():
    folder = Path(__file__).resolve().parents[2] / "shared" / "records"
    if not folder.is_dir():
        pytest.skip("real records are not bundled")
    return folder
