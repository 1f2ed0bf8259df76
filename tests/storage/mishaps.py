"""A full disk and a read-only folder that are real, for root too."""

import os
import sys
from contextlib import contextmanager

import pytest

NOBODY = 65534


@contextmanager
def disk_full_at(size):
    """No file of this process can grow beyond the size."""
    resource = pytest.importorskip("resource", reason="this needs POSIX")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    compiling, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
        sys.dont_write_bytecode = compiling


@contextmanager
def as_an_ordinary_user():
    """Root may write anywhere. The modules that the block uses must be loaded before it."""
    is_root = os.geteuid() == 0
    if is_root:
        os.seteuid(NOBODY)
    try:
        yield
    finally:
        if is_root:
            os.seteuid(0)
