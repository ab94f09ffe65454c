"""Where tests find what is not in the repository."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("MOCAPSEG_TEST_DATA", ROOT.parent / "shared" / "data"))


def unavailable(reason):
    """Skip on a developer's machine, but never let CI pass without the test."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
