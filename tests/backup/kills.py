"""Killing a process at a chosen step on the disk."""

import os
import signal
import sys
from itertools import count

DISK_CALLS = {"open", "write", "flush", "fsync", "replace", "unlink", "close", "flock", "chmod", "mkdir"}


def in_child(work):
    """The exit status of a process that does this work."""
    if not (child := os.fork()):
        status = 99
        try:
            status = work() or 0
        finally:
            os._exit(status)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def die_at(step):
    steps = count()

    def watch(frame, event, function):
        on_disk = event == "c_call" and function.__name__ in DISK_CALLS and "zipfile" not in frame.f_code.co_filename
        if on_disk and "BytesIO" not in function.__qualname__ and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)
