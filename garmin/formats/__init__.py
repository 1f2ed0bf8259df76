"""Reading and writing files. `table` lists the formats and says what a format's module must offer."""

import gc
import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import FormatError
from ..model import Collection
from . import table
from .common import reduction
from .common.plain import to_plain
from .common.source import DateOrder, Place, Source, name_of, open_source
from .common.target import Target, open_output
from .table import FORMATS, Format

__all__ = ["FORMATS", "DateOrder", "Format", "Place", "output_format", "read", "to_plain", "write"]

logger = logging.getLogger(__name__)


def read(
    source: Place,
    format: str | None = None,
    *,
    encoding: str | None = None,
    date_order: DateOrder | None = None,
    competitor: str | None = None,
) -> Collection:
    """Read a path, "-" or a binary stream. Unless the format is named, the content tells it.

    `encoding` is the code page of a file that does not mark its own. `date_order` settles dates like 01/02/2024.
    `competitor` picks one person's route from an IOF result list.
    """
    with open_source(source, encoding=encoding, date_order=date_order, competitor=competitor) as opened:
        return read_opened(opened, format)


def read_opened(source: Source, format: str | None = None) -> Collection:
    """For a caller that has looked at the content first: standard input cannot be opened twice."""
    row = table.named(format) if format else table.by_content(source)
    with _collector_paused():
        return row.module.read(source)


def write(
    collection: Collection,
    target: Place,
    format: str | None = None,
    *,
    competitor: str | None = None,
    into: Place | None = None,
) -> list[str]:
    """Write to a path, "-" or a binary stream, and return the notices of what was left out, which are also logged.

    A file is replaced in one step, and only on success. For IOF XML, `competitor` says whose route the track is, and
    `into` is a result list to attach it to.
    """
    row = output_format(target, format)
    with open_output(target) as stream:
        opened = Target(name_of(target, "standard output"), row.title, stream, competitor, into)
        if into is not None and row.name != "iof":
            raise FormatError(f"--into attaches a track to an IOF result list, but {opened.name} is {row.title}.")
        row.module.write(reduction.reduce(collection, row, opened), opened)
    for notice in opened.notices:
        logger.warning("%s", notice)
    return opened.notices


def output_format(target: Place, format: str | None = None) -> Format:
    """The format that `write` would use: the one named, else the suffix's. Standard output and streams get GPX."""
    if format:
        return table.named(format)
    if isinstance(target, str | os.PathLike) and target != "-":
        return table.by_suffix(os.fspath(target))
    return table.by_suffix(name_of(target, ""), default="gpx")


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Points form no cycles, and searching a million of them for one takes a quarter of the time of reading."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
