"""Writing a collection: choosing the format, fitting the data to it, and handing the bytes to `storage`."""

import io
import logging
from dataclasses import dataclass, replace
from typing import Unpack

from ... import storage
from ...errors import FormatError
from ...messages import Message, Remedy
from ...messages.words import listed
from ...model import Collection
from .. import table
from ..common.source import Place, name_of
from ..common.target import Target, check_output, open_output, path_of
from ..table import FORMATS, Format
from . import reduction
from .survey import file_kind

logger = logging.getLogger(__name__)


class ItemsLeftOut(Message):
    """The notice that whole items or points, and not only details, are missing from the file."""

    written: str  # What the file did get, such as "1 track (60 points)".


def write(
    collection: Collection,
    target: Place,
    format: str | None = None,
    *,
    competitor: str | None = None,
    into: Place | None = None,
    to_crs: str | None = None,
) -> list[str]:
    """Write to a path, "-" or a binary stream, and return the notices, which are also logged.

    A file is replaced in one step, and only by a result of the same format that is not empty. A file of another kind
    is set aside, and a backup raises FileError. The notices tell of these cases, and of what the format left out.

    For IOF XML, `competitor` says whose route the track is, and `into` is a result list to attach it to. `to_crs`
    projects a table or a GIS file: "EPSG:n", or "utm" for the data's own zone.
    """
    return Output(target, output_format(target, format), competitor, into, to_crs).write(collection)


def output_format(target: Place, format: str | None = None) -> Format:
    """Return the format that `write` would use: the one named, else the suffix's. Standard output and streams get GPX.

    Raises FormatError if there is no such format, or if it cannot be written.
    """
    if format:
        return table.named(format)
    return table.by_suffix(name_of(target, ""), default="" if path_of(target) else "gpx")


@dataclass(frozen=True)
class Output:
    """Where and how to write. The fields are the arguments of `write`."""

    place: Place
    row: Format
    competitor: str | None = None
    into: Place | None = None
    to_crs: str | None = None

    def __post_init__(self) -> None:
        if self.into is not None and self.row.name != "iof":
            problem = f" attaches a track to an IOF result list, but {self.name} is {self.row.title}."
            raise FormatError(Message(Remedy("write", "into"), problem))
        if self.to_crs and not self.row.projects:
            others = listed(name for name, row in FORMATS.items() if row.projects)
            start = f"{self.row.title} is always in WGS 84, so "
            raise FormatError(Message(start, Remedy("write", "to_crs"), f" does not apply. It does to {others}."))

    @property
    def name(self) -> str:
        return name_of(self.place, "standard output")

    def check(self) -> None:
        """Fail now, before a long transfer, if the file would be refused after it."""
        self.check_format()
        check_output(self.place, file_kind(self.row))

    def check_format(self) -> None:
        """Fail if the format needs a package that is not installed, or the coordinate system is unknown."""
        if require := getattr(self.row.module, "require", None):
            require()
        if self.to_crs:
            from ..common.coordinates import crs

            crs.check(self.to_crs)

    def write(self, collection: Collection, **options: Unpack[storage.Options]) -> list[str]:
        notices = self.write_unlogged(collection, **options)
        for notice in notices:
            logger.warning(Message(notice))
        return notices

    def write_unlogged(self, collection: Collection, **options: Unpack[storage.Options]) -> list[str]:
        about_the_file: list[Message] = []
        sidecars: dict[str, bytes | None] = {}
        empty = options.get("empty") or _is_empty(collection)
        options |= {"empty": empty, "sidecars": sidecars, "notify": about_the_file.append}
        with open_output(self.place, file_kind(self.row), **options) as stream:
            path = path_of(self.place)
            target = Target(self.name, self.row.title, stream, self.competitor, self.into, self.to_crs, path, sidecars)
            fitted = reduction.reduce(collection, self.row, target)
            left_out_before = target.items_left_out
            self.row.module.write(fitted, target)
        notices = [*target.notices, *about_the_file]
        if target.items_left_out:
            notices[0] = loss = ItemsLeftOut(notices[0])
            is_whole = target.items_left_out == left_out_before
            loss.written = fitted.summary() if is_whole else f"part of {fitted.summary()}"
        return notices

    def encode(self, collection: Collection) -> tuple[bytes, list[str]]:
        """The content that `write` would give the file, and its notices."""
        stream = io.BytesIO()
        stream.name = self.name  # The suffix chooses between .kml and .kmz, and between .csv and .tsv.
        notices = replace(self, place=stream).write_unlogged(collection)
        return stream.getvalue(), notices

    def keep_partial(self, collection: Collection) -> tuple[str, list[str]]:
        """Keep what arrived of a broken transfer, as trip.partial.gpx for trip.gpx. Returns that name and the notices.

        One from an earlier try may hold more, so it is set aside.
        """
        path = path_of(self.place)
        if not path or storage.is_device(path):
            return self.name, self.write(collection)
        partial = storage.marked(path, "partial")
        return str(partial), replace(self, place=partial).write(collection, like=path, keep_as=partial)


def _is_empty(collection: Collection) -> bool:
    """A unit whose log was cleared may still send the log's name."""
    tracks = [track for track in collection.tracks if any(track.segments)]
    return not replace(collection, tracks=tracks)
