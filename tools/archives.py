"""What the commands for backups share. They hand the library a port, so that it can take the lock first."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from .interrupts import ending_like_ctrl_c
from .progress import Bars
from .unit import Unit


@contextmanager
def talking_to(unit: Unit) -> Iterator[dict[str, Any]]:
    """The keywords for a call of garmin.backup: the options of the connection, and the progress bars."""
    with ending_like_ctrl_c(), Bars() as bars:
        yield {name: value for name, value in asdict(unit).items() if name != "port"} | {"progress": bars}
