"""Reading each member by its content. One that cannot be read is skipped, and costs only itself."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from ...errors import FormatError, GarminError
from ...messages.words import counted, listed
from ...model import Collection
from .. import table
from ..common.source import Source
from .members import BROKEN, Member, members_of, names_in

MAX_DEPTH = 3  # Garmin Connect exports an account as zips within a zip.

_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".shp.xml")
_TABLES = (".csv", ".tsv", ".txt")
_GENERAL_SUFFIXES = (".xml", ".json")  # Such a file may hold anything.
_PICTURES = (".jpg", ".jpeg", ".png", ".gif", ".bmp", ".tif", ".tiff", ".svg", ".webp", ".ico", ".dae")
_DOCUMENTS = (".pdf", ".htm", ".html", ".css", ".js", ".xsl", ".md", ".rtf", ".doc", ".docx", ".url", ".mp3", ".wav")
_NOTES = ("readme", "license", "licence", "copying")


def recognises(source: Source) -> bool:
    """False for the formats that are zip files themselves: KMZ, xlsx and a zipped Shapefile."""
    if table.suffix_of(source.name) in (".kmz", ".xlsx"):
        return False
    names = [name for name in names_in(source) if not _is_attachment(name)]
    is_kmz = all(name.endswith(".kml") for name in names) and (len(names) == 1 or "doc.kml" in names)
    is_shapefile = any(name.endswith(".shp") for name in names) and all(name.endswith(_SHAPEFILE) for name in names)
    return not (is_kmz or is_shapefile or "xl/workbook.xml" in names)


def read(source: Source) -> Collection:
    collection = _read(source, depth=1)
    if not collection:
        raise source.error("there is no file with waypoints, routes, tracks or activities in this zip")
    return collection


def _read(source: Source, depth: int) -> Collection:
    members = members_of(source)
    layers = {member.stem for member in members if member.suffix == ".shp"}
    members = [member for member in members if not _is_of_shapefile(layers, member)]
    tables = {member.stem for member in members if member.suffix in _TABLES}
    projections = {member.stem: member for member in members if member.suffix == ".prj" and member.stem in tables}
    parts, passed_over = [], []
    if layers:
        with _skipping("its Shapefile", source):
            parts.append(table.for_input(source, "shapefile").read(source))
    for member in members:
        prj = projections.get(member.stem)
        if member is prj:
            continue
        with _skipping("a file", source):
            if (part := _read_member(member, prj, source, depth)) is None:
                passed_over.append(member.name)
            else:
                parts.append(part)
    if passed_over:
        source.notice(f"passed over what is in no format that we read: {_some(passed_over)}")
    return _joined(parts)


@contextmanager
def _skipping(item: str, source: Source) -> Iterator[None]:
    try:
        yield
    except GarminError as error:
        if source.allowance.is_spent:
            raise
        source.skip(item, error)


def _read_member(member: Member, prj: Member | None, source: Source, depth: int) -> Collection | None:
    """None if neither its content nor its name is that of a format."""
    if _is_attachment(member.name.lower()):
        return None
    with source.member(f"{source.name}/{_printable(member.name)}", io.BytesIO(_unpacked(member, source))) as inner:
        inner.sidecars = {".prj": _unpacked(prj, source)} if prj else {}
        if inner.is_backup:
            raise inner.error("this is a backup. Unpack the zip, and give the backup by itself")
        if not (row := _format_of(member, inner)):
            return None
        if row.name != "zip":
            return row.read(inner)
        if depth == MAX_DEPTH:
            raise inner.error(f"zips are nested deeper than the limit of {MAX_DEPTH}")
        return _read(inner, depth + 1)


def _format_of(member: Member, content: Source) -> table.Format | None:
    """Archives have notes and metadata in them, so a file counts as broken only if its suffix leaves no doubt."""
    is_known = any(member.suffix in row.suffixes for row in table.READABLE.values())
    if is_known and member.suffix not in _GENERAL_SUFFIXES:
        return table.by_content(content)
    from ..csv.reader import holds_table  # Slow to load, and every KMZ and workbook is shown to this module.

    row = table.recognised(content)
    return None if row and row.name == "csv" and not holds_table(content) else row


def _unpacked(member: Member, source: Source) -> bytes:
    try:
        return member.unpack(source)
    except BROKEN as error:
        raise FormatError(f"{source.name}/{_printable(member.name)} cannot be unpacked ({error}).") from error


def _joined(parts: list[Collection]) -> Collection:
    """By halves, since adding thousands of collections one to the next would copy the lists each time."""
    if len(parts) <= 2:
        return sum(parts, Collection())
    return _joined(parts[: len(parts) // 2]) + _joined(parts[len(parts) // 2 :])


def _is_of_shapefile(layers: set[str], member: Member) -> bool:
    """The reader of Shapefiles also tells of a .dbf that has no .shp."""
    is_its_own = member.stem.removesuffix(".shp") in layers or (member.suffix == ".dbf" and bool(layers))
    return is_its_own and member.name.lower().endswith(_SHAPEFILE)


def _is_attachment(name: str) -> bool:
    """Whether it is a note, a picture or a document, by its name in lower case."""
    path = PurePosixPath(name)
    return (path.name.startswith(_NOTES) and path.suffix in ("", ".txt")) or path.suffix in _PICTURES + _DOCUMENTS


def _some(names: list[str]) -> str:
    more = [counted(len(names) - 5, "other file")] if len(names) > 5 else []
    return listed([*map(_printable, names[:5]), *more])


def _printable(name: str) -> str:
    return name if name.isprintable() else ascii(name)
