"""Where the tests' inputs are, and what happens when one is missing."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
FIXTURES = ROOT / "fixtures"


def need(present, reason):
    """Skip without it; in CI, where everything must be present, fail."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)


def need_program(name):
    need(shutil.which(name), f"{name} is not installed")
    return shutil.which(name)
