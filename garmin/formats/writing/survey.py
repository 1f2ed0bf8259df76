"""What a file that is about to be replaced holds. It is searched for telling words, since reading it would be slow."""

import io
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, BinaryIO, TypeVar

from ...errors import GarminError
from ...model import KINDS, Collection
from ...storage import SOME_DATA, FileKind
from .. import table
from ..common.source import CHUNK_SIZE, Source
from ..table import Format

if TYPE_CHECKING:
    from zipfile import ZipFile

T = TypeVar("T")

_SMALL = 2**18  # Up to here, a file is read if the search tells nothing.
_SMALL_FIT = 2**10  # The same for FIT, which is slow to read.
_OVERLAP = 200  # More than any match is long.
_LINES = "lines"  # Routes if we marked them so, and otherwise tracks.
_FIT_FILE_TYPES = {4: "activities", 5: "workouts", 6: "courses"}
_SHP_HEADER_SIZE, _SHP_TYPE_OFFSET, _SHP_POINT_TYPES = 100, 32, (1, 8, 11, 18, 21, 28)
_OUR_LAYERS = {kind: kind for kind in ("waypoints", "routes", "tracks")}
_OUR_LAYERS |= {"route_points": "routes", "track_points": "tracks"}
_OUR_ROUTE = rb'"kind":\s*"route"'

_WORDS: dict[str, dict[str, bytes]] = {
    "gpx": {"waypoints": rb"wpt\s+l[ao]", "routes": rb"rtept\s", "tracks": rb"trkpt\s"},
    "tcx": {"activities": rb"Activity\s+Sport", "courses": rb"Course>", "workouts": rb"Workout\s+Sport"},
    "kml": {
        "waypoints": rb"Point>",
        "routes": _OUR_ROUTE,
        "tracks": rb'Track>|"kind": "track"',
        _LINES: rb"LineString>",
        SOME_DATA: rb"Placemark|Link>|Overlay",
    },
    "geojson": {
        "waypoints": rb'Point"',
        "routes": _OUR_ROUTE,
        "tracks": rb'MultiLineString"',
        _LINES: rb'LineString"',
        SOME_DATA: rb'"coordinates"',
    },
    "json": {kind: rb'"%b":\s*(?:\{|\[\s*[{"])' % kind.encode() for kind in KINDS},
    "iof": {"tracks": rb"Route>", "split times": rb"SplitTime", SOME_DATA: rb"PersonResult|TeamResult"},
    "records-json": {"tracks": rb'"latitudeE7"'},
    "poseidon": {"routes": rb'"legs"\s*:\s*\[\s*\{'},
    "csv": {f"{noun}s": rb"\n%b[,\t]" % noun.encode() for noun in ("waypoint", "route", "track", "lap", "flight")},
}


def file_kind(row: Format) -> FileKind:
    return FileKind(f"{row.title} file", partial(_examine, row, partial(_kinds_in, row=row)))


def read_silently(row: Format, file: BinaryIO) -> Collection | None:
    """None unless it is a sound file of this format."""
    return _examine(row, row.read, file)


def _examine(row: Format, look: Callable[[Source], T], file: BinaryIO) -> T | None:
    """Without notices, since the user did not ask to read this file."""
    try:
        with Source(str(getattr(file, "name", "")), file, silent=True).opened() as source:
            return look(source) if table.recognised(source) is row else None
    except GarminError:
        return None


def _kinds_in(source: Source, row: Format) -> set[str] | None:
    """None for a file that holds other things than we write, and so must not be replaced."""
    if row.name == "csv":  # Any text with a comma looks like CSV. Only the reader can tell a table of places.
        return _kinds_read(_first_lines(source), row) | _kinds_found(source, _WORDS["csv"])
    if row.name == "kml" and source.head().startswith("PK"):
        return _kinds_in_kmz(source)
    if row.name == "fit" and source.size > _SMALL_FIT:
        return {_fit_kind(source)}
    if row.name == "shapefile":
        return _kinds_in_shapefile(source)
    if row.name == "gpkg":
        return _kinds_in_geopackage(source)
    if row.name == "xlsx" and not _is_our_workbook(source):
        return None
    if found := _kinds_found(source, _WORDS.get(row.name, {})):
        return found
    if source.size <= _SMALL:
        return _kinds_read(source, row)
    if row.name in _WORDS:
        return None
    return set(row.holds) if len(row.holds) == 1 else {SOME_DATA}


def _kinds_read(source: Source, row: Format) -> set[str]:
    collection = row.read(source)
    return set(collection.counts()) or ({SOME_DATA} if collection else set())


def _kinds_found(source: Source, words: dict[str, bytes]) -> set[str]:
    if not words:
        return set()
    found, text = set[str](), b""
    for chunk in source.chunks():
        text = text[-_OVERLAP:] + chunk.replace(b"\0", b"")  # Without its zeros, UTF-16 reads as ASCII.
        found |= {kind for kind, pattern in words.items() if kind not in found and re.search(pattern, text)}
    if _LINES in found and "routes" not in found:
        found.add("tracks")
    return found - {_LINES}


def _first_lines(source: Source) -> Source:
    if source.size > CHUNK_SIZE:
        lines = source.head().rpartition("\n")[0]
        return Source(source.name, io.BytesIO(lines.encode(errors="replace")), recover=True, silent=True)
    return source


@contextmanager
def _archive(source: Source) -> Iterator["ZipFile"]:
    import zipfile

    try:
        with zipfile.ZipFile(source.stream) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, ValueError, OverflowError):
        raise source.error("this zip file is not as we would write it") from None


def _kinds_in_kmz(source: Source) -> set[str] | None:
    """None if it has pictures or other files in it."""
    with _archive(source) as archive:
        (name,) = archive.namelist()
        with archive.open(name) as packed, source.member(name, source.unpacked(packed)) as member:
            return _kinds_found(member, _WORDS["kml"]) if name.lower().endswith(".kml") else None


def _kinds_in_shapefile(source: Source) -> set[str] | None:
    """By its header alone, since a draft has no sidecars yet."""
    header = next(source.chunks())
    if header.startswith(b"PK"):
        return _kinds_in_zipped_shapefiles(source)
    if len(header) < _SHP_HEADER_SIZE:
        return None
    if len(header) == _SHP_HEADER_SIZE:
        return set()
    return {"points" if header[_SHP_TYPE_OFFSET] in _SHP_POINT_TYPES else "lines"}


def _kinds_in_zipped_shapefiles(source: Source) -> set[str] | None:
    """None if it has other layers or files."""
    with _archive(source) as archive:
        layers = {name.rpartition(".")[0] for name in archive.namelist()}
    return {_OUR_LAYERS[name] for name in layers} if layers <= _OUR_LAYERS.keys() else None


def _kinds_in_geopackage(source: Source) -> set[str] | None:
    """None if it has other layers."""
    import sqlite3

    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(source.data())
            layers = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
            if not layers <= _OUR_LAYERS.keys():
                return None
            return {_OUR_LAYERS[name] for name in layers if database.execute(f"SELECT 1 FROM {name}").fetchone()}
    except sqlite3.Error:
        return None


def _is_our_workbook(source: Source) -> bool:
    """False if it has other sheets."""
    with _archive(source) as archive, archive.open("xl/workbook.xml") as workbook:
        return re.findall(rb'<sheet [^>]*?name="([^"]*)"', workbook.read(_SMALL)) == [b"Points"]


def _fit_kind(source: Source) -> str:
    from ..fit.messages import messages

    first = next(messages(source), None)
    return _FIT_FILE_TYPES.get(first.raw("type") or 0, SOME_DATA) if first else SOME_DATA
