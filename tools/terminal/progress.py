"""Progress bars with the remaining time. They appear only on a terminal, so scripts never pay for loading them."""

import sys
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING

from .console import is_quiet, printable

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID


class ProgressBars(AbstractContextManager["ProgressBars"]):
    """A `progress=` callback that draws one bar for each thing that moves."""

    def __init__(self) -> None:
        self._wanted = sys.stderr.isatty() and not is_quiet()
        self._display: Progress | None = None
        self._bars: dict[str, TaskID] = {}

    def __call__(self, label: str, done: int, total: int | None) -> None:
        if not self._wanted:
            return
        if not self._display:
            self._display = _start()
        if label not in self._bars:
            self._bars[label] = self._display.add_task(printable(label), total=total)
        elif done == 1:
            self._display.reset(self._bars[label])
        self._display.update(self._bars[label], completed=done, total=total)

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def clear(self) -> None:
        if self._display:
            self._display.stop()
        self._display, self._bars = None, {}


def _start() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
    display = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
    display.start()
    return display
