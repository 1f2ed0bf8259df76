"""Stands in for Windows with Garmin's driver: C functions, declared from Microsoft's documentation, over a unit.

The driver's arguments reach them through ctypes as plain addresses, so a wrong layout or size shows.
"""

# ruff: noqa: N802, N812
import ctypes
import struct
from collections import deque
from ctypes import c_int32 as BOOL
from ctypes import c_uint32 as DWORD
from ctypes import c_void_p as PTR
from ctypes import memmove, string_at
from types import SimpleNamespace

GUID = bytes.fromhex("c2459c2c 7d8e 084c a12d816bbae722c0")
INVALID = ctypes.c_void_p(-1).value
ACCESS_DENIED, GEN_FAILURE, INVALID_PARAMETER, NO_MORE_ITEMS = 5, 31, 87, 259
ABORTED, INCOMPLETE, PENDING, NOT_CONNECTED, WAIT_TIMEOUT = 995, 996, 997, 1167, 258
EVENT, DEVICE_LIST, FIRST_FILE = 0x7000_0000_0001, 0x7000_0000_0002, 0x7000_0000_0010  # These need all 64 bits.


def call(result, *parameters):
    def declare(method):
        method.prototype = ctypes.CFUNCTYPE(result, *parameters)
        return method

    return declare


class Windows:
    def __init__(self, *units):
        self.units = units  # Simulated back ends.
        self.paths = [rf"\\?\usb#vid_091e&pid_0003#5&{number}#{{2c9c45c2}}" for number in range(len(units))]
        self.handles = []
        self.error = self.refusal = self.listing_error = 0
        self.unplugged = False
        self.on_cancel = lambda: None
        self.waiting = None  # The read that is under way: a pipe, an address and a size.
        self.outcome = (0, 0)  # An error and a count.
        self.pieces = deque()
        methods = {name: getattr(self, name) for name, one in vars(Windows).items() if hasattr(one, "prototype")}
        self.calls = SimpleNamespace(
            GetLastError=lambda: self.error, **{name: one.prototype(one) for name, one in methods.items()}
        )

    def fail(self, error, result=0):
        self.error = error
        return result

    @call(PTR, PTR, PTR, PTR, DWORD)
    def SetupDiGetClassDevsW(self, guid, enumerator, window, flags):
        if self.listing_error or (string_at(guid, 16), flags) != (GUID, 0x12):
            return self.fail(self.listing_error or INVALID_PARAMETER, INVALID)
        self.handles.append(DEVICE_LIST)
        return DEVICE_LIST

    @call(BOOL, PTR, PTR, PTR, DWORD, PTR)
    def SetupDiEnumDeviceInterfaces(self, devices, device, guid, index, data):
        if (devices, string_at(guid, 16), string_at(data, 4)) != (DEVICE_LIST, GUID, struct.pack("<I", 32)):
            return self.fail(INVALID_PARAMETER)
        if index >= len(self.paths):
            return self.fail(NO_MORE_ITEMS)
        memmove(data + 24, struct.pack("<Q", index), 8)
        return 1

    @call(BOOL, PTR, PTR, PTR, DWORD, PTR, PTR)
    def SetupDiGetDeviceInterfaceDetailW(self, devices, data, detail, size, needed, device):
        path = f"{self.paths[string_at(data + 24, 1)[0]]}\0".encode("utf-16-le")
        if string_at(detail, 4) != struct.pack("<I", 8) or size < 4 + len(path):
            return self.fail(INVALID_PARAMETER)
        memmove(detail + 4, path, len(path))
        return 1

    @call(BOOL, PTR)
    def SetupDiDestroyDeviceInfoList(self, devices):
        self.handles.remove(devices)
        return 1

    @call(PTR, PTR, DWORD, DWORD, PTR, DWORD, DWORD, PTR)
    def CreateFileW(self, name, access, sharing, security, disposition, flags, template):
        path = string_at(name, 2 * len(self.paths[0]) + 2).decode("utf-16-le")
        if self.refusal or (path[-1], access, disposition, flags) != ("\0", 0xC0000000, 3, 0x40000000):
            return self.fail(self.refusal or INVALID_PARAMETER, INVALID)
        number = self.paths.index(path[:-1])
        self.unit = self.units[number]
        self.unit.connect()
        self.handles.append(FIRST_FILE + number)
        return FIRST_FILE + number

    @call(PTR, PTR, BOOL, BOOL, PTR)
    def CreateEventW(self, security, manual, state, name):
        self.handles.append(EVENT)
        return EVENT

    @call(BOOL, PTR)
    def CloseHandle(self, handle):
        self.handles.remove(handle)
        return 1

    @call(BOOL, PTR, PTR, DWORD, PTR, PTR)
    def WriteFile(self, handle, buffer, size, count, request):
        if self.unplugged:
            return self.fail(NOT_CONNECTED)
        self.unit.hear(string_at(buffer, size))
        self.outcome = (0, size)
        return self.fail(PENDING)

    @call(BOOL, PTR, PTR, DWORD, PTR, PTR)
    def ReadFile(self, handle, buffer, size, count, request):
        return self.start(self.unit.bulk, buffer, size, request)

    @call(BOOL, PTR, DWORD, PTR, DWORD, PTR, DWORD, PTR, PTR)
    def DeviceIoControl(self, handle, code, given, given_size, buffer, size, count, request):
        if (code, size) == (0x222144, 4):
            return self.start(deque([struct.pack("<I", 64)]), buffer, size, request)
        if (code, size) != (0x222140, 64):
            return self.fail(INVALID_PARAMETER)
        if not self.pieces and self.unit.interrupt:
            data = self.unit.interrupt.popleft()
            self.pieces.extend(data[start : start + 64] for start in range(0, len(data) + 1, 64))
        return self.start(self.pieces, buffer, size, request)

    def start(self, pipe, buffer, size, request):
        if self.waiting or string_at(request + 24, 8) != struct.pack("<Q", EVENT):
            return self.fail(INVALID_PARAMETER)
        if self.unplugged:
            return self.fail(NOT_CONNECTED)
        self.waiting = pipe, buffer, size
        return 1 if self.complete() else self.fail(PENDING)

    def complete(self):
        if self.waiting and self.waiting[0]:
            (pipe, buffer, size), self.waiting = self.waiting, None
            data = pipe.popleft()
            memmove(buffer, data, min(size, len(data)))
            self.outcome = (GEN_FAILURE if len(data) > size else 0, len(data))
        return not self.waiting

    @call(DWORD, PTR, DWORD)
    def WaitForSingleObject(self, event, milliseconds):
        if self.complete():
            return 0
        self.unit.clock.now += milliseconds / 1000
        return WAIT_TIMEOUT

    @call(BOOL, PTR, PTR)
    def CancelIoEx(self, handle, request):
        self.on_cancel()
        if not self.complete():
            self.waiting, self.outcome = None, (ABORTED, 0)
        return 1

    @call(BOOL, PTR, PTR, PTR, BOOL)
    def GetOverlappedResult(self, handle, request, count, wait):
        error, size = (INCOMPLETE, 0) if self.waiting else self.outcome
        memmove(count, struct.pack("<I", size), 4)
        return self.fail(error) if error else 1
