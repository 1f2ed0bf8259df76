"""What a heading says of its column. Whether the column is used also depends on its cells."""

import re
from functools import cache, lru_cache
from math import degrees
from typing import Literal, NamedTuple

from ...model import Route, Track
from ...model.position import DEGREES_PER_SEMICIRCLE
from ..common.coordinates.names import code_within, zone_within
from ..common.features import heading_words, name_headings
from .model_columns import GROUPING, ORIGINAL, ROW_CLASSES, columns_of


def _set(text: str) -> frozenset[str]:
    """These words, spelled as `words` gives them."""
    return frozenset(heading_words(word)[0] for word in text.split())


LATITUDE = _set("lat latitude latitud latitudine lattitude breite breitengrad breedtegraad szerokosc широта 緯度 纬度")
LONGITUDE = _set(
    "lon lng long longitude longitud longitudine lange laenge langengrad laengengrad lengtegraad "
    "dlugosc долгота 経度 经度"
)
DEGREES = _set("d dd deg degs degree degrees grad")
MINUTES = _set("m mm min mins minute minutes minuten")
SECONDS = _set("s ss sec secs second seconds sek sekunden")
HEMISPHERE_NOUNS = _set("hemisphere hemi hem hemis hemisferio halbkugel quadrant ns ew")
HEMISPHERE = HEMISPHERE_NOUNS | _set("h n s e w o north south east west ref dir indicator")
SCALES = {"semicircles": DEGREES_PER_SEMICIRCLE, "microdegrees": 1e-6, "rad": degrees(1), "radians": degrees(1)}
HEIGHT = _set("altitude alt ele elevation elev height hohe hoehe altitud altura quota hoogte высота z masl")
LENGTH_UNITS = _set("m metre metres meter meters cm km ft feet foot fuß fuss pieds pies yd fathoms")
TIME = _set("time date datetime timestamp utc gmt zeit uhrzeit datum heure hora fecha ltime timezone tz")
POSITION = _set(
    "position positions pos coordinates coordinate coords coord koordinaten coordonnees coordenadas location gps "
    "latlon latlng latlong lonlat lnglat wkt wkb geometry geom shape point geopoint geolocation georeference "
    "utm mgrs usng grid gridref ngr osgb bng osgr"
)
AXIS_DETAILS = DEGREES | MINUTES | SECONDS | HEMISPHERE | SCALES.keys() | LENGTH_UNITS
AXIS_DETAILS |= _set(
    "decimal dec dm ddm dms ddd mmm mmmm sss ddmm dddmm ddmmss dddmmss mmss nmea gps geo geographic geogr coord coords "
    "coordinate koord point pos position utm in and va value of"
)

Family = Literal["degrees", "grid", "plain"]  # "plain" axes may hold either. The best comes first.
_AXES: list[tuple[Family, frozenset[str], frozenset[str]]] = [  # The words for x, and those for y.
    ("degrees", LONGITUDE, LATITUDE),
    ("grid", _set("easting eastings rechtswert ostwert"), _set("northing northings hochwert nordwert")),
    ("plain", _set("x"), _set("y")),
    ("plain", _set("e east ost"), _set("n north nord")),
]

# The best comes first, in case a table has several.
_OTHER_NAMES = {
    "altitude": "alt ele elevation elev altitud altura quota hohe hoehe hoogte высота masl height z",
    "time": "datetime timestamp utc timeutc utctime utct gmt gpstime "
    "zeit zeitstempel uhrzeit heure hora время localtime",
    "date": "utcdate utcd dateutc gpsdate datum fecha data дата localdate day",
    "year": "yr yyyy jahr",
    "month": "mon mo monat",
    "day": "dy tag",
    "hour": "hh stunde",
    "minute": "min",
    "second": "sec",
    "time_zone": "tz utcoffset gmtoffset",
    "am_pm": "",
    "comment": "cmt comments kommentar",
    "description": "desc notes note beschreibung",
    "symbol": "sym icon",
    "color": "colour displaycolor",
    "temperature": "temp",
    "proximity": "prox radius",
    "categories": "category",
    "heart_rate": "hr",
    "cadence": "cad",
    "address": "street",
    "row_number": "no nr index",
}
HEIGHT_DETAILS = LENGTH_UNITS | _set("gps gnss msl asl amsl above mean sea level in orthometric point site value u nn")
_SYSTEM_HEADING = re.compile(
    r"crs|srs|srid|epsg(?:code)?|(?:geodetic|map|gps|horiz|horizontal|h|coord|coordinate|deccoord|utm|karten)?datum(?:cd)?"
    r"|proj|projection|(?:coord|coordinate|spatial)?(?:ref|reference)?sys(?:tem)?|spatialref(?:erence)?"
    r"|(?:koordinaten|(?:karten)?bezugs|geodetic)system|referenceframe|systemegeodesique|sistemade(?:referencia|coordenadas)"
)
_SIGNS = {"deg": r"[°º](?![CF])", "sec": r"(?:\"|''|″)(?!\w)", "min": r"['′](?!\w)"}
# Headings in one case only, which give no hint of where a word ends.
_RUN_TOGETHER = (
    r"(gps|dec|decimal|dd|site|start|end)?(latitude|longitude|lat|long|lon|lng)"
    r"(deg(?:rees)?|min(?:utes)?|sec(?:onds)?|dd|dms|ddm|[dms]|dec|ref|dir|hem(?:i|isphere)?|ns|ew|wgs|nad)?",
    r"(gps)?(altitude|elevation|height|depth|alt|elev)(m|ft|feet|met(?:er|re)s|units?)?",
    r"(utm|bng|osgb|os|gps|point)(zone|easting|northing|east|north|[enxy]|time|date)",
    r"([xy])(coord|coordinate|utm|proj)",
)


class Axis(NamedTuple):
    family: Family
    letter: str  # "x" or "y".
    group: tuple[str, ...]  # What sets one pair of axes apart from another: "start", or a datum.


@lru_cache(maxsize=4096)
def words(heading: str) -> tuple[str, ...]:
    """In lower case and without accents. For "LATMIN (')", these are "lat", "min" and "min"."""
    for word, sign in _SIGNS.items():
        heading = re.sub(sign, f" {word} ", heading)
    return tuple(part for word in heading_words(heading) for part in _parts_of(word))


def _parts_of(word: str) -> list[str]:
    for pattern in _RUN_TOGETHER:
        if match := re.fullmatch(pattern, word):
            return [part for part in match.groups() if part]
    return [word]


def bare_words(heading: str) -> tuple[str, ...]:
    """Those before any brackets."""
    return words(re.split(r"[(\[]", heading)[0])


def words_without_numbers(heading: str) -> set[str]:
    return {word for word in words(heading) if not word.isdigit()}


@lru_cache(maxsize=4096)
def axis_of(heading: str) -> Axis | None:
    bare = bare_words(heading)
    if bare[:1] == (ORIGINAL,):
        return None
    for family, east, north in _AXES:
        is_x, is_y = not east.isdisjoint(bare), not north.isdisjoint(bare)
        if is_x and is_y:
            return None
        if is_x or is_y:
            group = [word for word in bare if word not in AXIS_DETAILS | east | north]
            code = code_within(heading)
            if family == "plain" and group not in ([], ["proj"], ["os"]) and not (code or zone_within(heading)):
                return None  # Such as "Wind north".
            return Axis(family, "x" if is_x else "y", (*group, code) if code else tuple(group))
    return None


def names_system(heading: str) -> bool:
    return bool(_SYSTEM_HEADING.fullmatch("".join(bare_words(heading))))


def bears_on_position(heading: str) -> bool:
    """Whether such a column could change how the coordinates beside it are read."""
    bare, axis = set(bare_words(heading)), axis_of(heading)
    is_hemisphere = bare <= HEMISPHERE and (bare & HEMISPHERE_NOUNS or len(bare) > 1)
    return bool(is_hemisphere or names_system(heading) or (axis and axis.family == "degrees"))


def known_columns(headings: list[str]) -> dict[str, list[int]]:
    """For each known column, where it may be, whatever the case, accents, punctuation and unit of its heading."""
    keys = list(map(_key, headings))
    found = {
        column: list(dict.fromkeys(index for name in names for index, key in enumerate(keys) if key == name))
        for column, names in _spellings().items()
    }
    found["name"] = [headings.index(heading) for heading in name_headings(headings)]
    return {column: indexes for column, indexes in found.items() if indexes}


@cache
def _spellings() -> dict[str, list[str]]:
    classes = (*ROW_CLASSES.values(), Route, Track)
    columns = [*GROUPING, *_OTHER_NAMES, *(column for cls in classes for column in columns_of(cls))]
    # A Shapefile keeps ten letters of a heading.
    return {column: list(map(_key, [column, column[:10], *_OTHER_NAMES.get(column, "").split()])) for column in columns}


def _key(heading: str) -> str:
    bare = bare_words(heading)
    if HEIGHT.intersection(bare):
        return "".join(word for word in bare if word not in HEIGHT_DETAILS)
    has_unit = len(bare) > 1 and bare[-1] in LENGTH_UNITS
    return "".join(bare[:-1] if has_unit else bare)
