"""For the commands that read files: @input_options passes `reader: Reader`."""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

import garmin
from garmin import FileError, Message
from garmin.files import read_collection
from garmin.formats import DateOrder
from garmin.formats.table import READABLE
from garmin.formats.writing.reduction import described_by
from garmin.protocols.rollover import Choice

from .common import competitor_option, rollover_option
from .parts import bundled, format_option

log = logging.getLogger("garmin")


@dataclass(frozen=True)
class Reader:
    """How to read the inputs, as the options say."""

    from_format: str | None = None
    file_encoding: str | None = None
    date_order: DateOrder | None = None
    competitor: str | None = None
    crs: str | None = None
    recover: bool = False
    rollover: Choice = "auto"

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments that `garmin.read` and `garmin.backup.diff` share."""
        return {
            "format": self.from_format,
            "encoding": self.file_encoding,
            "date_order": self.date_order,
            "competitor": self.competitor,
            "crs": self.crs,
            "recover": self.recover,
        }

    def read(self, path: str) -> garmin.Collection:
        return read_collection(path, **self.options, rollover=self.rollover, compact=True)

    def read_joined(self, paths: Iterable[str]) -> garmin.Collection:
        joined = garmin.Collection()
        for path in paths:
            part = self.read(path)
            if described_by(part) & (joined.extras or {}).keys():
                log.warning("%s: left out its metadata, since a joined file has that of the first.", path)
            joined += part
        return joined

    def read_each(self, paths: Iterable[str]) -> Iterator[garmin.Collection]:
        """A folder stands for all its backups. One at a time, since a year of them may not fit in memory."""
        for path in paths:
            if path != "-" and Path(path).is_dir():
                yield from self._read_backups(Path(path))
            else:
                yield self.read(path)

    def _read_backups(self, folder: Path) -> Iterator[garmin.Collection]:
        from garmin.backup.folder.latest import archive_paths

        any_sound = False
        for path in archive_paths(folder):
            try:
                yield self.read(str(path))
                any_sound = True
            except FileError as error:
                log.warning(Message(error, " It is passed over.", partial=True))
        if not any_sound:
            raise FileError(f"The folder {folder} holds no sound backup. To merge other files, name each of them.")


_OPTIONS = (
    format_option("from", "The input's format, if its content does not tell", READABLE),
    click.option("--file-encoding", metavar="CODEPAGE", help="The code page of an input that is not Unicode."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy", "ymd"]), help="How to read dates like 01/02/03."),
    click.option(
        "--crs", metavar="SYSTEM", help="What an input's positions are in, if it does not say: EPSG:n or utm."
    ),
    click.option("--recover", is_flag=True, help="Read all that is whole in an input that is damaged or cut off."),
)
input_options = bundled("reader", Reader, *_OPTIONS, rollover=rollover_option, competitor=competitor_option)
# Dates are compared as they stand.
comparing_options = bundled("reader", Reader, *_OPTIONS, competitor=competitor_option)
