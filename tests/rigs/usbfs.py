"""Runs a command for which one USB device exists, 091e:0003, by answering the requests of Linux's usbfs.

    umockdev-wrapper /usr/bin/python3 usbfs.py DESCRIPTOR COMMAND...

umockdev's bindings need the system's Python, so the simulated unit stays in the test's process. It is reached through
the connection on DESCRIPTOR; `usb_bus.py` is the other end.
"""

import errno
import os
import struct
import subprocess
import sys
import time
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

import gi

gi.require_version("UMockdev", "1.0")
from gi.repository import UMockdev  # noqa: E402

INTERRUPT_IN, BULK_OUT, BULK_IN = 0x81, 0x02, 0x83
DESCRIPTORS = b"".join(
    [
        struct.pack("<BBHBBBBHHHBBBB", 18, 1, 0x110, 255, 255, 255, 64, 0x091E, 3, 1, 0, 0, 0, 1),  # Device.
        struct.pack("<BBHBBBBB", 9, 2, 39, 1, 1, 0, 0xC0, 0),  # Configuration.
        bytes([9, 4, 0, 0, 3, 255, 255, 255, 0]),  # Interface.
        struct.pack("<BBBBHB", 7, 5, INTERRUPT_IN, 3, 64, 1),
        struct.pack("<BBBBHB", 7, 5, BULK_OUT, 2, 64, 0),
        struct.pack("<BBBBHB", 7, 5, BULK_IN, 2, 64, 0),
    ]
).hex()
NODE = "/dev/bus/usb/001/007"
DEVICE = rf"""P: /devices/usb1/1-1
N: bus/usb/001/007={DESCRIPTORS.upper()}
E: SUBSYSTEM=usb
E: DEVTYPE=usb_device
E: DEVNAME={NODE}
E: BUSNUM=001
E: DEVNUM=007
A: busnum=1\n
A: devnum=7\n
A: speed=12\n
A: bConfigurationValue=1\n
A: dev=189:6\n
H: descriptors={DESCRIPTORS.upper()}
"""
CONNECT_DRIVER = 0x5517


class Urb:
    """A transfer that was submitted: Linux's struct usbdevfs_urb, on 64 bits."""

    SIZE, ENDPOINT, STATUS, BUFFER, LENGTH, ACTUAL_LENGTH = 56, 1, 4, 16, 24, 28

    def __init__(self, argument):
        self.address = bytes(argument.retrieve())
        self.memory = argument.resolve(0, self.SIZE)
        fields = bytes(self.memory.retrieve())
        self.endpoint, (self.length,) = fields[self.ENDPOINT], struct.unpack_from("<i", fields, self.LENGTH)
        self.buffer = self.memory.resolve(self.BUFFER, self.length) if self.length else None

    def finish(self, length, error=0):
        self.memory.update(self.STATUS, list(struct.pack("<i", -error)))
        self.memory.update(self.ACTUAL_LENGTH, list(struct.pack("<i", length)))
        return self


class Usbfs(UMockdev.IoctlBase):
    """Each handler returns an error number, or nothing on success."""

    def __init__(self, connection):
        super().__init__()
        self.connection, self.waiting, self.finished = connection, [], []
        self.handlers = {
            0x5504: lambda _: None,  # SETINTERFACE
            0x5505: lambda _: self.unit("configure"),
            0x5508: self.name_driver,
            0x550A: self.submit,
            0x550B: self.discard,
            0x550C: self.reap,
            0x550D: self.reap,
            0x550F: lambda _: self.unit("claim"),
            0x5510: lambda _: self.unit("release"),
            0x5512: self.switch_driver,
            0x5515: lambda _: None,  # CLEAR_HALT
            0x551A: lambda argument: argument.resolve(0, 4).update(0, [0x0F, 0, 0, 0]),  # GET_CAPABILITIES
        }

    def unit(self, *request):
        self.connection.send(request)
        return self.connection.recv()

    def do_handle_ioctl(self, client):
        try:
            error = self.handlers.get(client.get_request() & 0xFFFF, lambda _: errno.ENOTTY)(client.get_arg())
        except Exception:  # The command would wait for ever.
            traceback.print_exc()
            error = errno.EIO
        client.complete(-1 if error else 0, error or 0)
        return True

    def submit(self, argument):
        urb = Urb(argument)
        if urb.endpoint == BULK_OUT:
            self.unit("write", bytes(urb.buffer.retrieve()) if urb.length else b"")
            self.finished.append(urb.finish(urb.length))
        elif urb.endpoint in (INTERRUPT_IN, BULK_IN):
            self.waiting.append(urb)
        else:
            self.finished.append(urb.finish(0, errno.EPIPE))

    def reap(self, argument):
        for urb in list(self.waiting):
            data = self.unit("read", "interrupt" if urb.endpoint == INTERRUPT_IN else "bulk", urb.length)
            if data is not None:
                if data:
                    urb.buffer.update(0, list(data))
                self.waiting.remove(urb)
                self.finished.append(urb.finish(len(data)))
        if not self.finished:
            if self.waiting:
                time.sleep(0.002)  # libusb asks again at once.
            return errno.EAGAIN
        argument.resolve(0, 8).set_ptr(0, self.finished.pop(0).memory)
        return None

    def discard(self, argument):
        for urb in self.waiting:
            if urb.address == bytes(argument.retrieve()):
                self.waiting.remove(urb)
                self.finished.append(urb.finish(0, errno.ENOENT))
                return None
        return errno.EINVAL

    def name_driver(self, argument):
        if not self.unit("has_driver"):
            return errno.ENODATA
        argument.resolve(0, 260).update(4, list(b"garmin_gps\0"))
        return None

    def switch_driver(self, argument):
        _, request = struct.unpack_from("<ii", bytes(argument.resolve(0, 16).retrieve()))
        self.unit("set_driver", request == CONNECT_DRIVER)


def main(descriptor, *command):
    bed = UMockdev.Testbed.new()
    bed.add_from_string(DEVICE)
    if [path.name for path in Path("/sys/bus/usb/devices").iterdir()] != ["1-1"] or not UMockdev.in_mock_environment():
        sys.exit("The real USB bus is not hidden, so nothing was run. Start this through umockdev-wrapper.")
    usbfs = Usbfs(Connection(int(descriptor)))
    bed.attach_ioctl(NODE, usbfs)
    try:
        return subprocess.run(command, env=os.environ | {"UMOCKDEV_DIR": bed.get_root_dir()}, timeout=120).returncode
    finally:
        bed.detach_ioctl(NODE)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
