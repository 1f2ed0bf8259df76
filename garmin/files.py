"""Reading any input: a file in one of the formats, or a backup."""

from typing import TYPE_CHECKING, Any

from .formats import DateOrder, Place, read_opened
from .formats.common.notices import OnNotice
from .formats.common.signature import is_archive
from .formats.common.source import open_source
from .model import Collection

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
) -> Collection:
    """Read a path, "-" or a binary stream. The content tells a backup, and the format unless that is named.

    `encoding` is the code page of a file that does not mark its own. `date_order` settles dates like 01/02/2024.
    `competitor` picks one person's route from an IOF result list. `crs`, such as "EPSG:27700" or "utm", is the
    coordinate system of a file that does not name its own. `recover` reads all that is whole in a damaged file.

    Notices are logged, and `on_notice` is called with each. If one is `partial`, a part of the file was skipped.
    An exception from `on_notice` ends the reading.
    """
    found = read_any(
        source,
        format,
        encoding=encoding,
        date_order=date_order,
        competitor=competitor,
        crs=crs,
        recover=recover,
        on_notice=on_notice,
    )
    return found if isinstance(found, Collection) else found.read(encoding=encoding)


def read_any(source: Place, format: str | None = None, **options: Any) -> "Collection | Archive":
    """The same, but a backup stays one, with its records."""
    with open_source(source, **options) as opened:
        if not is_archive(opened):
            return read_opened(opened, format)
        from .backup.container import unpack

        return unpack(opened)
