"""The sitecustomize of Python in Wine. Wine 8 fails a serial read whose time is up, where Windows gives a short one."""

from serial import win32

ERROR_TIMEOUT = 1460
_get_result = win32.GetOverlappedResult


def _as_on_windows(*arguments):
    return _get_result(*arguments) or win32.GetLastError() == ERROR_TIMEOUT


win32.GetOverlappedResult = _as_on_windows
