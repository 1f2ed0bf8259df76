"""Runs a program on a USB bus that holds nothing but a simulated unit. `usbfs.py` is the kernel's part."""

import errno
import os
import subprocess
import tempfile
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path

from tests.support import need_program

SYSTEM_PYTHON = "/usr/bin/python3"


class Bus:
    def __init__(self, simulator, kernel_driver=False):
        self._unit, self._kernel_driver = simulator.usb, kernel_driver

    def run(self, *command, **environment):
        """Serve the unit until the command ends, and return what it printed. It must succeed."""
        ours, theirs = Pipe()
        usbfs = [need_program("umockdev-wrapper"), SYSTEM_PYTHON, Path(__file__).with_name("usbfs.py")]
        with ours, tempfile.TemporaryFile("w+") as output:
            with theirs:
                process = subprocess.Popen(
                    [*usbfs, str(theirs.fileno()), *map(str, command)],
                    pass_fds=[theirs.fileno()],
                    env=os.environ | environment,
                    stdout=output,
                    stderr=output,
                )
            with process, suppress(EOFError):
                while True:
                    name, *arguments = ours.recv()
                    ours.send(getattr(self, name)(*arguments))
            output.seek(0)
            printed = output.read()
        assert process.returncode == 0, printed
        return printed

    def claim(self):
        return errno.EBUSY if self._kernel_driver else self._unit.connect()

    def release(self):
        self._unit.disconnect()

    def configure(self):
        self._unit.configure()

    def has_driver(self):
        return self._kernel_driver

    def set_driver(self, attached):
        self._kernel_driver = attached

    def write(self, data):
        self._unit.hear(data)

    def read(self, pipe_name, size):
        pipe = getattr(self._unit, pipe_name)
        if not pipe:
            return None
        data = pipe.popleft()
        if len(data) > size:
            pipe.appendleft(data[size:])
        return data[:size]
