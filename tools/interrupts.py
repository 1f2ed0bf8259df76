"""Ctrl-C and other requests to stop. The first stops the work, and the next do not stop the brief clean-up."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_PRESSES_TO_FORCE = 5  # So many stop even the clean-up.
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # Windows sends the last for Ctrl-Break and a closed window.


class Interrupts:
    """A signal handler that raises KeyboardInterrupt once."""

    def __init__(self) -> None:
        self._count = 0
        self.cleaning_up = False  # Then the next signals are ignored.

    def __call__(self, number: int, frame: object) -> None:
        self._count += 1
        if not self.cleaning_up or self._count >= _PRESSES_TO_FORCE:
            self.cleaning_up = True
            raise KeyboardInterrupt


@contextmanager
def ending_like_ctrl_c() -> Iterator[Interrupts]:
    """Treat a kill or a closed terminal as Ctrl-C, so that the unit is left idle then too."""
    names = _SIGNALS if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    interrupts = Interrupts()
    # A signal that is ignored, as under nohup, stays so.
    before = {number: signal.getsignal(number) for number in numbers if signal.getsignal(number) != signal.SIG_IGN}
    for number in before:
        signal.signal(number, interrupts)
    try:
        yield interrupts
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
