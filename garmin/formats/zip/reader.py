"""Reading each member by its content. One that cannot be read is skipped, and costs only itself."""

from collections.abc import Iterable
from functools import reduce
from itertools import islice
from operator import add

from ...errors import FormatError, GarminError
from ...messages.words import counted, listed
from ...model import Collection
from .. import table
from ..common.signature import is_archive
from ..common.source import Source
from .members import BROKEN, Allowance, Member, found_members, listed_members

MAX_MEMBERS = 20_000
MAX_DEPTH = 3  # Garmin Connect exports an account as zips within a zip.

_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".shp.xml")
_PICTURES = (".jpg", ".jpeg", ".png", ".gif", ".bmp", ".tif", ".tiff", ".svg", ".webp", ".ico", ".dae")
_DOCUMENTS = (".pdf", ".htm", ".html", ".css", ".js", ".xsl", ".md", ".rtf", ".doc", ".docx", ".url", ".mp3", ".wav")
_NOTES = ("readme", "license", "licence", "copying")


def recognises(source: Source) -> bool:
    """False for the formats that are zip files themselves: KMZ, xlsx and a zipped Shapefile."""
    if table.suffix_of(source.name) in (".kmz", ".xlsx"):
        return False
    members = listed_members(source)
    if members is None:
        members = list(islice(found_members(source), MAX_MEMBERS))
    names = [member.name.lower() for member in members if not _is_attachment(member)]
    is_kmz = all(name.endswith(".kml") for name in names) and (len(names) == 1 or "doc.kml" in names)
    is_shapefile = _has_shapefile(members) and all(name.endswith(_SHAPEFILE) for name in names)
    return not (is_kmz or is_shapefile or "xl/workbook.xml" in names)


def read(source: Source) -> Collection:
    collection = _read(source, Allowance(source, source.unpacking_limit), depth=1)
    if not collection:
        raise source.error("there is no file with waypoints, routes, tracks or activities in this zip")
    return collection


def _read(source: Source, allowance: Allowance, depth: int) -> Collection:
    members = _members(source)
    parts = []
    if _has_shapefile(members):
        members = [member for member in members if not member.name.lower().endswith(_SHAPEFILE)]
        try:
            parts.append(table.for_input(source, "shapefile").read(source))
        except GarminError as error:
            source.skip("its Shapefile", error)
    passed_over = []
    for member in members:
        try:
            part = None if _is_attachment(member) else _read_member(member, source, allowance, depth)
        except GarminError as error:
            if allowance.is_spent:
                raise
            source.skip("a file", error)
            continue
        if part is None:
            passed_over.append(member.name)
        else:
            parts.append(part)
    if passed_over:
        source.notice(f"passed over what is in no format that we read: {_some(passed_over)}")
    return _joined(parts)


def _members(source: Source) -> list[Member]:
    members = listed_members(source)
    if members is None:
        source.damaged("the zip's list of its files is missing")
        members = list(islice(found_members(source), MAX_MEMBERS + 1))
    if len(members) > MAX_MEMBERS:
        raise source.error(f"it holds more than the limit of {MAX_MEMBERS} files")
    return members


def _read_member(member: Member, source: Source, allowance: Allowance, depth: int) -> Collection | None:
    """None if neither its content nor its name is that of a format."""
    name = f"{source.name}/{_printable(member.name)}"
    try:
        stream = allowance.unpack(member)
    except BROKEN as error:
        raise FormatError(f"{name} cannot be unpacked ({error}).") from error
    size = stream.getbuffer().nbytes
    with source.member(name, stream) as inner:
        allowance.spend(max(0, inner.size - size))  # It may have been a .gz file.
        if is_archive(inner):
            raise inner.error("this is a backup. Unpack the zip, and give the backup by itself")
        if not table.recognised(inner) and not any(member.suffix in row.suffixes for row in table.READABLE.values()):
            return None
        row = table.by_content(inner)
        if row.name != "zip":
            return row.read(inner)
        if depth == MAX_DEPTH:
            raise inner.error(f"zips are nested deeper than the limit of {MAX_DEPTH}")
        return _read(inner, allowance, depth + 1)


def _joined(parts: list[Collection]) -> Collection:
    """By halves, since adding thousands of collections one to the next would copy the lists each time."""
    if len(parts) <= 2:
        return reduce(add, parts, Collection())
    return _joined(parts[: len(parts) // 2]) + _joined(parts[len(parts) // 2 :])


def _has_shapefile(members: Iterable[Member]) -> bool:
    return any(member.suffix == ".shp" for member in members)


def _is_attachment(member: Member) -> bool:
    """Prose with a comma in it would otherwise be taken for a broken table."""
    is_note = member.name.lower().rpartition("/")[2].startswith(_NOTES) and member.suffix in ("", ".txt")
    return is_note or member.suffix in _PICTURES + _DOCUMENTS


def _some(names: list[str]) -> str:
    more = [counted(len(names) - 5, "other file")] if len(names) > 5 else []
    return listed([*map(_printable, names[:5]), *more])


def _printable(name: str) -> str:
    return name if name.isprintable() else ascii(name)
