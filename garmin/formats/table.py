"""The one table of file formats, and how a row is chosen.

A format is a row here and a module, imported on first use. The module has:

`read(source: Source) -> Collection`
    Takes its input through `source`, `safe_xml` or `safe_json`, and reports what is wrong in the ways that
    `common/faults.py` offers.
`recognises(source: Source) -> bool`
    Only if the row has `looks_inside`. It is asked after the signature has matched.

A format that is written also has:

`write(collection: Collection, target: Target) -> None`
    Gets a collection that is already fitted to the row: it has only the kinds in `holds`, and its track points have
    all that is in `needs`. It may be empty, and must not be changed. What else the module drops, it counts with
    `target.leave_out(...)`. If that is everything, it raises `target.nothing_fits()` before it writes a byte.
`KEEPS: dict[type, str]`
    For each model class that the format holds only in part, the names of the fields that it keeps. Values in the other
    fields, and the extras of other formats, are counted in a notice. A class that is not named is kept whole.
"""

import re
from importlib import import_module
from pathlib import PurePath
from typing import NamedTuple, Protocol, cast

from ..errors import FormatError
from ..messages import Message, Remedy
from ..messages.words import listed
from ..model import KINDS, Collection
from .common.source import Source
from .common.target import Target
from .unsupported import UNSUPPORTED

_CRS = Remedy("read", "crs")
_TAKING_CRS = ("geojson", "igc", "location-csv", "nmea", "zip")  # Besides the formats that project.


class FormatModule(Protocol):
    KEEPS: dict[type, str]

    def recognises(self, source: Source) -> bool: ...

    def read(self, source: Source) -> Collection: ...

    def write(self, collection: Collection, target: Target) -> None: ...


class Format(NamedTuple):
    """A file format: its names, how it is recognised, and what it can hold."""

    name: str
    title: str
    suffixes: tuple[str, ...]  # Those that choose this format for output, and for input whose content tells nothing.
    signature: str  # A pattern that matches at the start of such a file.
    kinds: tuple[str, ...]  # What the format is made for.
    also: tuple[str, ...] = ()  # What else its module takes.
    needs: tuple[str, ...] = ("position",)  # The fields without which it cannot hold a track point.
    writable: bool = True
    looks_inside: bool = False  # The signature is not enough, as for the many formats that are zip files.
    home: str = ""  # The module, if that is not the name with "_" for "-".
    projects: bool = False  # It can hold another coordinate system than WGS 84.
    way_out: str = ""  # Only for a format that is recognised but not read: what its owner can do.

    def __repr__(self) -> str:
        return f"<Format {self.name!r}: {self.title}>"

    @property
    def holds(self) -> tuple[str, ...]:
        """All the kinds of data that it can be given."""
        return self.kinds + self.also

    @property
    def module(self) -> FormatModule:
        """Its reader and writer, imported on first use."""
        path = self.home or self.name.replace("-", "_")
        return cast(FormatModule, import_module(f".{path}", __package__))

    def matches(self, source: Source, head: str) -> bool:
        """Return whether the source, which starts with `head`, is in this format."""
        if not re.match(self.signature, head, re.DOTALL):
            return False
        return not self.looks_inside or self.module.recognises(source)

    def read(self, source: Source) -> Collection:
        """Return the data in an open source. Raises FormatError if it cannot be read."""
        if self.way_out:
            raise source.error(f"this is {self.title}, which garmin-link does not read. {self.way_out}")
        if source.crs and not (self.projects or self.name in _TAKING_CRS):
            source.notice(Message(f"{self.title} has its own coordinate system, so ", _CRS, " was not used"))
        collection = self.module.read(source)
        if source.notices.first_loss and not collection:
            raise FormatError(Message(f"Nothing in {source.name} can be read. ", *source.notices.first_loss.parts))
        return collection


def _xml(root: str) -> str:
    return rf"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*(?:\[.*?\]\s*)?>)*+<(?:[\w.-]+:)?(?:{root})[\s/>]"


def _json(member: str) -> str:
    return rf"\s*\{{.*?{member}"


_NAVIGATION = ("waypoints", "routes", "tracks")
_TRACKS = ("tracks",)
_TIMED = ("position", "time")
_GEOJSON_TYPES = "Feature|FeatureCollection|GeometryCollection|(?:Multi)?(?:Point|LineString|Polygon)"
_SEPARATOR = r'[ "]*+[,;\t|][ "]*+'
_TIME = rf"""[\s",;]*+\d{{4}}-\d\d-\d\d[T ][^,;\t|\n]*+{_SEPARATOR}"""
_TITLE = r"(?:[^,;\t|\n]*+[,;\t|\r ]*+\n){0,5}?"  # One cell. Under a header of several, it is a spreadsheet's CSV.
_LOCATION_ROW = rf"{_TITLE}{_TIME}[\d.,]+ ?[NSns]{_SEPARATOR}[\d.,]+ ?[EWew]"
_ACTIVITY_ROW = rf"{_TITLE}{_TIME}(?:[^,;\t|\n]*+[,;\t|]){{8}}"
_TABLE = r"\s*+(?![<{\[]|//|`)[^\0,;\t|]*+[,;\t|][^\0]*+\Z"
_POSITION_HEADINGS = r"(?:wkt|(?:the_)?geom|geometry|utm|usng|ngr|mgrs|coordinates|position|location|gps|grid ?ref\w*)"
_ONE_COLUMN = rf'(?i:\s*+"?{_POSITION_HEADINGS}"?\s*\n)'
_IN_TABLES = ("routes", "tracks", "laps", "flights")
_TCX_1 = r"(?=[^>]*TrainingCenterDatabase/v1).*?<(?:[\w.-]+:)?(?:History|Workouts)[\s>]"
_SENTENCE = r"\$[A-Z]{2}(?:RMC|GGA|GNS|GLL|WPL|GSV)(?:,[\w.]*+){4}"
# A log may begin with noise, and a logger may put a time before each sentence. With more columns, it is a table.
_NMEA = r"(?!\s*<[?\w])(?:.*?[\r\n])??(?:[^,;$\r\n]*+[,;])?[^,;$\r\n]*+" + _SENTENCE

# fmt: off
# The first signature that matches decides, so the loosest come last.
_ROWS = (
    *(Format("", kind.title, (), (_xml(kind.root) if kind.root else "") + f"(?:{kind.signature})", (),
             way_out=kind.way_out) for kind in UNSUPPORTED),
    Format("zip", "Zip", (".zip",), "PK\3\4|PK\5\6", KINDS, writable=False, looks_inside=True, home="zip.reader"),
    Format("gmn", "garmintools", (".gmn",), "<@gArMiN@>", ("activities",), writable=False),
    Format("loc", "Geocaching LOC", (".loc",), _xml("loc"), ("waypoints",), writable=False),
    Format("tcx1", "Training Center version 1", (".hst",), _xml("TrainingCenterDatabase") + _TCX_1,
           ("activities", "courses", "workouts"), writable=False),
    Format("jsonl", "Live JSON Lines", (".jsonl",), r'\s*\{(?:\s*"version"\s*:\s*\d+\s*,)?\s*"quality"\s*:', _TRACKS,
           writable=False),
    Format("gdb", "MapSource or BaseCamp GDB", (".gdb",), "MsRcf", _NAVIGATION, writable=False, home="gpsbabel.gdb"),
    Format("gpi", "Garmin GPI", (".gpi",), ".{8,16}GRMREC0", ("waypoints",), writable=False, home="gpsbabel.gpi"),
    Format("gtm", "GPS TrackMaker", (".gtm", ".gtz"), ".\0TrackMaker", _NAVIGATION, writable=False,
           home="gpsbabel.gtm"),
    Format("mapsource-text", "MapSource text", (), r"\s*Grid\t[^\r\n]*\s+Datum\t", _NAVIGATION, writable=False,
           home="gpsbabel.mapsource_text"),
    Format("ozi", "OziExplorer", (".wpt", ".rte", ".plt"), r"\s*OziExplorer.{1,2}(?:Waypoint|Route|Track)",
           _NAVIGATION, writable=False, home="gpsbabel.ozi"),
    Format("igc", "IGC", (".igc",), r"\s*A[A-Z0-9]{3}(?:[^\r\n]*+\s++){1,20}?H[FOPS](?:DTE|PLT|FXA)",
           ("routes", "tracks"), writable=False, home="gpsbabel.igc"),
    Format("gpkg", "GeoPackage", (".gpkg",), "SQLite format 3\0.{52}GP", _NAVIGATION, home="gis.geopackage",
           projects=True),
    Format("shapefile", "Shapefile", (".shp", ".shz", ".shp.zip"), "\0\0\x27\x0a\0{20}|PK\3\4", _NAVIGATION,
           looks_inside=True, home="gis.shapefile", projects=True),
    Format("xlsx", "Excel", (".xlsx",), "PK\3\4", ("waypoints",), _IN_TABLES, needs=(), looks_inside=True,
           projects=True),
    Format("geodb", "OpenGeoDB", (".geodb",), "GeoDB\n\0\4", _TRACKS, needs=_TIMED),
    Format("fit", "FIT", (".fit",), r"[\x0c\x0e].{7}\.FIT",
           ("activities",), ("courses", "workouts", "routes", "tracks"), needs=()),
    Format("gpx", "GPX", (".gpx",), _xml("gpx"), _NAVIGATION),
    Format("tcx", "TCX", (".tcx",), _xml("TrainingCenterDatabase"),
           ("activities",), ("courses", "workouts", "routes", "tracks"), needs=()),
    Format("kml", "KML", (".kml", ".kmz"), "PK\3\4|" + _xml("kml"), _NAVIGATION),
    Format("iof", "IOF XML", (".xml",), _xml("ResultList"), _TRACKS, needs=_TIMED),
    Format("json", "JSON", (".json",), _json(r'"format"\s*:\s*"garmin-link"'), KINDS, needs=()),
    Format("geojson", "GeoJSON", (".geojson",), _json(rf'"type"\s*:\s*"(?:{_GEOJSON_TYPES})"'), _NAVIGATION),
    Format("records-json", "Records JSON", (), _json(r'"locations"\s*:'), _TRACKS, needs=_TIMED),
    Format("poseidon", "POSEIDON JSON", (), _json(r'"(?:meta|legs)"\s*:'), ("routes",), _TRACKS),
    Format("nmea", "NMEA 0183", (".nmea", ".nma"), _NMEA, ("waypoints", "tracks"), writable=False, home="nmea.reader"),
    Format("location-csv", "Location CSV", (), _LOCATION_ROW, _TRACKS, needs=_TIMED),
    Format("activity-csv", "Activity CSV", (), _ACTIVITY_ROW, ("activities",), needs=()),
    Format("csv", "CSV", (".csv", ".tsv"), rf"{_TABLE}|{_ONE_COLUMN}", ("waypoints",), _IN_TABLES, needs=(),
           projects=True),
)
# fmt: on
READABLE = {row.name: row for row in _ROWS if not row.way_out}
FORMATS = {name: row for name, row in READABLE.items() if row.writable}  # Those that are both read and written.
_BY_SUFFIX = {suffix: row for row in FORMATS.values() for suffix in row.suffixes}


def suffix_of(name: str) -> str:
    """The suffix that tells the format: ".gpx" for "TRIP.GPX.gz"."""
    unpacked = name.lower().removesuffix(".gz")
    return ".shp.zip" if unpacked.endswith(".shp.zip") else PurePath(unpacked).suffix


def named(name: str) -> Format:
    """The format of this name, for output."""
    if (row := READABLE.get(name.lower())) and not row.writable:
        raise FormatError(f"{row.title} is read but not written. The formats for output are {listed(sorted(FORMATS))}.")
    return _among(FORMATS, name)


def by_suffix(name: str, default: str = "") -> Format:
    if row := _BY_SUFFIX.get(suffix_of(name), FORMATS.get(default)):
        return row
    problem = f"Cannot tell a format from the name {name}. End it in {listed(sorted(_BY_SUFFIX), 'or')}, or give "
    raise FormatError(Message(problem, Remedy("write", "format"), " to name one."))


def for_input(source: Source, name: str | None = None) -> Format:
    return _among(READABLE, name) if name else by_content(source)


def by_content(source: Source) -> Format:
    """The format of this input. Where the content tells nothing, the suffix picks the reader that will say why."""
    if found := recognised(source):
        return found
    for row in _ROWS:
        if suffix_of(source.name) in row.suffixes:
            return row
    problem = f"this is none of the known formats ({', '.join(sorted(READABLE))}). If it is one, give "
    raise source.error(Message(problem, Remedy("read", "format"), " to name it"))


def recognised(source: Source) -> Format | None:
    head = source.head()
    return next((row for row in _ROWS if row.matches(source, head)), None)


def _among(rows: dict[str, Format], name: str) -> Format:
    if name.lower() not in rows:
        raise FormatError(f"There is no format {name!r}. The formats are {listed(sorted(rows))}.")
    return rows[name.lower()]
