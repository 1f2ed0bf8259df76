"""Ctrl-C and its kin. The first stops the work; the next ones must not stop the tidying up, which is brief."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_INSISTENT = 5
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # Windows sends the last for Ctrl-Break and a closed window.


class Interrupts:
    def __init__(self) -> None:
        self._count, self._held = 0, False

    def __call__(self, number: int, frame: object) -> None:
        self._count += 1
        if not self._held or self._count >= _INSISTENT:
            self.hold()
            raise KeyboardInterrupt

    def hold(self) -> None:
        self._held = True


@contextmanager
def ending_like_ctrl_c() -> Iterator[Interrupts]:
    """A polite kill or a closed terminal must leave the unit tidy too."""
    names = _SIGNALS if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    interrupts = Interrupts()
    # One that is ignored, as under nohup, stays so.
    before = {one: signal.signal(one, interrupts) for one in numbers if signal.getsignal(one) != signal.SIG_IGN}
    try:
        yield interrupts
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
