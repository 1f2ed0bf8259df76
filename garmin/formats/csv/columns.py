"""The columns of the table: their names, what else people call them, and the guard against formulas."""

import re
import unicodedata
from functools import cache
from types import UnionType
from typing import Any, get_args, get_origin

from ...model import Flight, Lap, Position, TrackPoint, Waypoint
from ..common.plain import field_types

ROW_CLASSES: dict[str, type] = {
    "waypoint": Waypoint,
    "route": Waypoint,
    "track": TrackPoint,
    "lap": Lap,
    "flight": Flight,
}
GROUPING = ("kind", "line", "line_name", "segment")  # Say what a row is, and which route or track it is a point of.
NOT_COLUMNS = ("link", "path", "extras")

# The best comes first, in case a table has several.
_OTHER_NAMES = {
    "latitude": "lat latdeg latdd decimallatitude gpslatitude gpslat breite breitengrad latitud latitudine широта y",
    "longitude": "lon lng long londeg londd decimallongitude gpslongitude gpslon lange laenge langengrad longitud "
    "longitudine долгота x",
    "latitude_hemisphere": "ns latref latituderef gpslatituderef latdir lathemisphere",
    "longitude_hemisphere": "ew lonref longituderef gpslongituderef londir lonhemisphere",
    "name": "waypoint waypointname wpt title label ident nom nombre naam название id",
    "altitude": "alt ele elevation elev height hohe hoehe altitud высота z",
    "time": "datetime timestamp utc timeutc utctime zeit uhrzeit heure hora",
    "date": "utcdate datum fecha day",
    "comment": "cmt comments kommentar",
    "description": "desc notes note beschreibung",
    "symbol": "sym icon",
    "color": "colour",
    "temperature": "temp",
    "proximity": "prox radius",
    "categories": "category",
    "heart_rate": "hr",
    "cadence": "cad",
    "address": "street",
    "row_number": "no nr index",
}
_FORMULA = re.compile(r"'*\s*[=+\-@]")


@cache
def value_types(cls: type) -> dict[str, Any]:
    """The fields of a class that have columns, each with its type when it is set."""
    hints = {field: hint for field, hint in field_types(cls).items() if field not in NOT_COLUMNS}
    return {
        field: get_args(hint)[0] if isinstance(hint, UnionType) else get_origin(hint) or hint
        for field, hint in hints.items()
    }


@cache
def position_columns(field: str) -> tuple[str, str]:
    """For "position", "latitude" and "longitude"; for "start", "start_latitude" and "start_longitude"."""
    prefix = field.removesuffix("position").rstrip("_")
    return f"{prefix}_latitude".lstrip("_"), f"{prefix}_longitude".lstrip("_")


def columns_of(cls: type) -> list[str]:
    return [
        column
        for field, kind in value_types(cls).items()
        for column in (position_columns(field) if kind is Position else [field])
    ]


def identify(headings: list[str]) -> dict[str, int]:
    """Where each known column is, whatever the case, accents, punctuation and unit of its heading."""
    places = {_key(heading): index for index, heading in reversed(list(enumerate(headings)))}
    found = {column: [places[name] for name in names if name in places] for column, names in _spellings().items()}
    return {column: indexes[0] for column, indexes in found.items() if indexes}


@cache
def _spellings() -> dict[str, list[str]]:
    columns = [*GROUPING, *_OTHER_NAMES, *(column for cls in ROW_CLASSES.values() for column in columns_of(cls))]
    return {column: [_key(column), *_OTHER_NAMES.get(column, "").split()] for column in columns}


def _key(heading: str) -> str:
    bare = re.sub(r"[(\[].*|[\s_](?:m|ft|feet|met(?:er|re)s|deg|degrees|wgs84)$", "", heading.strip().lower()[:100])
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", bare)))


def guarded(text: str) -> str:
    """A spreadsheet would run text that starts like a formula. After an apostrophe, it does not."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
