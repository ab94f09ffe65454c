"""Fixtures that every test may use."""

import os
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support import DATA, unavailable

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data() -> Path:
    """The folder of public test data, which is not part of the repository."""
    if not DATA.is_dir():
        unavailable(f"no test data at {DATA}; set MOCAPSEG_TEST_DATA")
    return DATA


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    """Keep tests, and the servers that they start, out of the user's projects and downloads."""
    os.environ["MOCAPSEG_HOME"] = str(tmp_path_factory.mktemp("home"))
