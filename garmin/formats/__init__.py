"""Reading and writing files. `table` lists the formats and says what a format's module must offer."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from ..model import Collection
from ..model.plain import to_plain
from . import table
from .common.notices import OnNotice
from .common.source import MAX_SIZE, DateOrder, Place, Source, open_source
from .table import FORMATS, Format
from .writing.output import output_format, write

__all__ = ["FORMATS", "MAX_SIZE", "DateOrder", "Format", "Place", "output_format", "read", "to_plain", "write"]

_MANY_OBJECTS = 100_000


def read(
    source: Place,
    format: str | None = None,
    *,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    competitor: str | None = None,
    crs: str | None = None,
    recover: bool = False,
    on_notice: OnNotice | None = None,
) -> Collection:
    """Read a path, "-" or a binary stream. Unless the format is named, the content tells it.

    The keywords are those of `garmin.read`, which also takes a backup. Returns the Collection. Raises FileError if
    the input cannot be opened, and FormatError if it is damaged or in no known format.
    """
    hints = {"encoding": encoding, "date_order": date_order, "competitor": competitor, "crs": crs}
    with open_source(source, recover=recover, on_notice=on_notice, **hints) as opened:
        return read_opened(opened, format)


def read_opened(source: Source, format: str | None = None) -> Collection:
    """For a caller that has looked at the content first: standard input cannot be opened twice."""
    row = table.for_input(source, format)
    with _collector_paused():
        return row.read(source)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Points form no cycles, and searching a million of them for one takes a quarter of the time of reading."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # This moves the new objects to the oldest generation. Otherwise each generation would search them once.
        if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
            gc.freeze()
            gc.unfreeze()
        if was_enabled:
            gc.enable()
