"""The Windows system calls that find a device interface and exchange bytes with it. Failures raise SystemCallError."""

import ctypes
import math
from collections.abc import Callable
from ctypes import byref, c_int32, c_size_t, c_uint32, c_void_p, create_string_buffer, sizeof
from functools import cache
from itertools import count
from types import SimpleNamespace
from typing import Any
from uuid import UUID

BOOL, DWORD, HANDLE, POINTER = c_int32, c_uint32, c_void_p, c_void_p

# For each library, the result and the parameters of each function.
_PROTOTYPES: dict[str, dict[str, tuple[Any, ...]]] = {
    "setupapi": {
        "SetupDiGetClassDevsW": (HANDLE, POINTER, POINTER, HANDLE, DWORD),
        "SetupDiEnumDeviceInterfaces": (BOOL, HANDLE, POINTER, POINTER, DWORD, POINTER),
        "SetupDiGetDeviceInterfaceDetailW": (BOOL, HANDLE, POINTER, POINTER, DWORD, POINTER, POINTER),
        "SetupDiDestroyDeviceInfoList": (BOOL, HANDLE),
    },
    "kernel32": {
        "CreateFileW": (HANDLE, POINTER, DWORD, DWORD, POINTER, DWORD, DWORD, HANDLE),
        "CreateEventW": (HANDLE, POINTER, BOOL, BOOL, POINTER),
        "ReadFile": (BOOL, HANDLE, POINTER, DWORD, POINTER, POINTER),
        "WriteFile": (BOOL, HANDLE, POINTER, DWORD, POINTER, POINTER),
        "DeviceIoControl": (BOOL, HANDLE, DWORD, POINTER, DWORD, POINTER, DWORD, POINTER, POINTER),
        "WaitForSingleObject": (DWORD, HANDLE, DWORD),
        "GetOverlappedResult": (BOOL, HANDLE, POINTER, POINTER, BOOL),
        "CancelIoEx": (BOOL, HANDLE, POINTER),
        "CloseHandle": (BOOL, HANDLE),
    },
}
ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, ERROR_BUSY = 5, 32, 170
_ERROR_NO_MORE_ITEMS, _ERROR_OPERATION_ABORTED, _ERROR_IO_PENDING = 259, 995, 997
_INVALID_HANDLE = c_void_p(-1).value
_DIGCF_PRESENT, _DIGCF_DEVICEINTERFACE = 0x02, 0x10
_GENERIC_READ_WRITE, _OPEN_EXISTING, _FILE_FLAG_OVERLAPPED = 0xC0000000, 3, 0x40000000
_WAIT_TIMEOUT = 258
_LONGEST_DETAIL = 4096
_WAIT_SLICE_MS = 100  # Python sees Ctrl-C only between two waits.
_CANCEL_TIMEOUT = 2.0

# Requests that a driver would not give up. Windows may yet write to their memory, so it must never be freed.
_abandoned: list[object] = []


class _InterfaceData(ctypes.Structure):
    _fields_ = (("size", DWORD), ("guid", DWORD * 4), ("flags", DWORD), ("reserved", c_size_t))


class _Overlapped(ctypes.Structure):
    _fields_ = (("status", c_size_t), ("count", c_size_t), ("offset", DWORD * 2), ("event", HANDLE))


class SystemCallError(Exception):
    def __init__(self, code: int) -> None:
        super().__init__(f"Windows error {code}")
        self.code = code


@cache
def system_calls() -> Any:
    """The functions above by their names, and GetLastError."""
    windows: Any = ctypes  # These parts of it exist only on Windows.
    calls = SimpleNamespace(GetLastError=windows.get_last_error)
    for library_name, prototypes in _PROTOTYPES.items():
        library = windows.WinDLL(library_name, use_last_error=True)
        for name, (result, *parameters) in prototypes.items():
            function = library[name]
            function.restype, function.argtypes = result, parameters
            setattr(calls, name, function)
    return calls


def interface_paths(interface: UUID) -> list[str]:
    """The path of each present device that offers this interface."""
    calls, guid, paths = system_calls(), interface.bytes_le, []
    devices = calls.SetupDiGetClassDevsW(guid, None, None, _DIGCF_PRESENT | _DIGCF_DEVICEINTERFACE)
    if devices == _INVALID_HANDLE:
        raise SystemCallError(calls.GetLastError())
    try:
        for index in count():
            data = _InterfaceData(size=sizeof(_InterfaceData))
            if not calls.SetupDiEnumDeviceInterfaces(devices, None, guid, index, byref(data)):
                break
            # The detail opens with the size of its C declaration, which is padded on 64 bits. The path follows.
            declared_size = 8 if sizeof(POINTER) == 8 else 6
            detail = create_string_buffer(bytes(DWORD(declared_size)), _LONGEST_DETAIL)
            if not calls.SetupDiGetDeviceInterfaceDetailW(devices, byref(data), detail, len(detail), None, None):
                break
            paths.append(detail.raw[sizeof(DWORD) :].decode("utf-16-le", "replace").partition("\0")[0])
        if (code := calls.GetLastError()) != _ERROR_NO_MORE_ITEMS:
            raise SystemCallError(code)
    finally:
        calls.SetupDiDestroyDeviceInfoList(devices)
    return paths


class DeviceFile:
    """A device, opened so that each request can be given up. A request gives None when its time is up."""

    def __init__(self, path: str) -> None:
        self._calls = calls = system_calls()
        name = f"{path}\0".encode("utf-16-le")
        self._handle = calls.CreateFileW(
            name, _GENERIC_READ_WRITE, 0, None, _OPEN_EXISTING, _FILE_FLAG_OVERLAPPED, None
        )
        if self._handle == _INVALID_HANDLE:
            raise SystemCallError(calls.GetLastError())
        self._event = calls.CreateEventW(None, True, False, None)
        if not self._event:
            failure = SystemCallError(calls.GetLastError())
            calls.CloseHandle(self._handle)
            raise failure

    def read(self, size: int, timeout: float) -> bytes | None:
        return self._request(self._calls.ReadFile, (), bytes(size), timeout)

    def write(self, data: bytes, timeout: float) -> bytes | None:
        """Returns what was written."""
        return self._request(self._calls.WriteFile, (), data, timeout)

    def control(self, code: int, size: int, timeout: float) -> bytes | None:
        """A control request that takes nothing and is answered by up to `size` bytes."""
        return self._request(self._calls.DeviceIoControl, (code, None, 0), bytes(size), timeout)

    def close(self) -> None:
        # Windows uses the numbers again, so a second close could hit another file.
        handles, self._handle, self._event = (self._handle, self._event), None, None
        for handle in filter(None, handles):
            self._calls.CloseHandle(handle)

    def _request(self, call: Callable[..., int], leading: tuple[Any, ...], data: bytes, timeout: float) -> bytes | None:
        calls, size = self._calls, DWORD()
        buffer, request = create_string_buffer(data), _Overlapped(event=self._event)
        finished = False
        try:
            finished = bool(call(self._handle, *leading, buffer, len(data), byref(size), byref(request)))
            if not finished and (code := calls.GetLastError()) != _ERROR_IO_PENDING:
                finished = True
                raise SystemCallError(code)
            finished = finished or self._wait(timeout)
        finally:
            if not finished:
                calls.CancelIoEx(self._handle, byref(request))
                if not self._wait(_CANCEL_TIMEOUT):
                    _abandoned.append((buffer, request, size))
        # Bytes may have come just as the request was cancelled, and must not be lost.
        if calls.GetOverlappedResult(self._handle, byref(request), byref(size), False):
            return buffer.raw[: size.value]
        if (code := calls.GetLastError()) == _ERROR_OPERATION_ABORTED and not finished:
            return buffer.raw[: size.value] or None
        raise SystemCallError(code)

    def _wait(self, timeout: float) -> bool:
        left = max(1, math.ceil(timeout * 1000))
        while left > 0:
            if self._calls.WaitForSingleObject(self._event, min(left, _WAIT_SLICE_MS)) != _WAIT_TIMEOUT:
                return True
            left -= _WAIT_SLICE_MS
        return False
