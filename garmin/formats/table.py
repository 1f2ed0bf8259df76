"""The one table of file formats, and how a row is chosen.

A format is a row here and a module of the same name (with "_" for "-"), imported on first use. The module has:

`read(source: Source) -> Collection`
    Takes its input through `source`, `safe_xml` or `safe_json`, and raises only `source.error(...)`, directly or by
    way of `with source.at(...)`.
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
from ..messages.words import listed
from ..model import KINDS, Collection
from .common.source import Source
from .common.target import Target


class FormatModule(Protocol):
    KEEPS: dict[type, str]

    def read(self, source: Source) -> Collection: ...

    def write(self, collection: Collection, target: Target) -> None: ...


class Format(NamedTuple):
    name: str
    title: str
    suffixes: tuple[str, ...]  # Those that choose this format for output.
    signature: str  # A pattern that matches at the start of such a file.
    kinds: tuple[str, ...]  # What the format is made for.
    also: tuple[str, ...] = ()  # What else its module takes.
    needs: tuple[str, ...] = ("position",)  # The fields without which it cannot hold a track point.

    @property
    def holds(self) -> tuple[str, ...]:
        return self.kinds + self.also

    @property
    def module(self) -> FormatModule:
        return cast(FormatModule, import_module(f".{self.name.replace('-', '_')}", __package__))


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

# fmt: off
# The first signature that matches decides, so the loosest come last.
_ROWS = (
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
    Format("location-csv", "Location CSV", (), _LOCATION_ROW, _TRACKS, needs=_TIMED),
    Format("activity-csv", "Activity CSV", (), _ACTIVITY_ROW, ("activities",), needs=()),
    Format("csv", "CSV", (".csv", ".tsv"), r"\s*+(?![<{\[]|//|`)[^\0,;\t|]*+[,;\t|][^\0]*+\Z",
           ("waypoints",), ("routes", "tracks", "laps", "flights"), needs=()),
)
# fmt: on
FORMATS = {row.name: row for row in _ROWS}
_BY_SUFFIX = {suffix: row for row in _ROWS for suffix in row.suffixes}


def suffix_of(name: str) -> str:
    """The suffix that tells the format: ".gpx" for "TRIP.GPX.gz"."""
    return PurePath(name.lower().removesuffix(".gz")).suffix


def named(name: str) -> Format:
    if name.lower() not in FORMATS:
        raise FormatError(f"There is no format {name!r}. The formats are {listed(sorted(FORMATS))}.")
    return FORMATS[name.lower()]


def by_suffix(name: str, default: str = "") -> Format:
    if row := _BY_SUFFIX.get(suffix_of(name), FORMATS.get(default)):
        return row
    suffixes = listed(sorted(_BY_SUFFIX), "or")
    raise FormatError(f"Cannot tell a format from the name {name}. End it in {suffixes}, or give --to.")


def by_content(source: Source) -> Format:
    """The format of this input. Where the content tells nothing, the suffix picks the reader that will say why."""
    head = source.head()
    matches = (row for row in _ROWS if re.match(row.signature, head, re.DOTALL))
    if row := next(matches, _BY_SUFFIX.get(suffix_of(source.name))):
        return row
    raise source.error(f"this is none of the known formats ({', '.join(sorted(FORMATS))}). If it is one, give --from")
