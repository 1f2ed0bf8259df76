"""Reading any input: a file in one of the formats, or a backup."""

from typing import TYPE_CHECKING, Any

from .formats import DateOrder, Place, read_opened
from .formats.common.notices import Notices, OnNotice
from .formats.common.source import name_of, open_source
from .model import Collection
from .protocols.rollover import Choice, mend_dates

if TYPE_CHECKING:
    from .backup import Archive

__all__ = ["read"]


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
    rollover: Choice = "auto",
) -> Collection:
    """Read a path, "-" or a binary stream. The content tells a backup, and the format unless that is named.

    `encoding` is the code page of a file that does not mark its own. `date_order` settles dates like 01/02/2024.
    `competitor` picks one person's route from an IOF result list. `crs`, such as "EPSG:27700" or "utm", is the
    coordinate system of a file that does not name its own. `recover` reads all that is whole in a damaged file.
    `rollover` corrects dates that are 1024 weeks early, as for `connect`.

    Notices are logged, and `on_notice` is called with each. If one is `partial`, a part of the file was skipped.
    An exception from `on_notice` ends the reading.

    Returns the Collection. Raises FileError if the input cannot be opened, FormatError if it is damaged or in no known
    format, and ArchiveError for a backup that is not sound.
    """
    return read_collection(
        source,
        format,
        encoding=encoding,
        date_order=date_order,
        competitor=competitor,
        crs=crs,
        recover=recover,
        on_notice=on_notice,
        rollover=rollover,
    )


def read_collection(source: Place, format: str | None, *, rollover: Choice, **options: Any) -> Collection:
    """As `read`, with any option of a `Source`."""
    found = read_any(source, format, **options)
    collection = found if isinstance(found, Collection) else found.read(encoding=options.get("encoding"))
    notices = Notices(name_of(source, "standard input"), options.get("on_notice"))
    mend_dates(collection, rollover, call="read", tell=notices.give)
    return collection


def read_any(source: Place, format: str | None = None, **options: Any) -> "Collection | Archive":
    """As `read_collection`, but a backup is returned as an Archive, and no dates are corrected."""
    with open_source(source, **options) as opened:
        if not opened.is_backup:
            return read_opened(opened, format)
        from .backup.archive import unpack

        return unpack(opened)
