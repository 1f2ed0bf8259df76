"""What files call their datums and coordinate systems. Nothing here needs the extra `gis`.

PROJ's own search takes the nearest name that it has ("survey" gives a datum of Oman), so it is no judge of these.
"""

import re
from typing import NamedTuple

WGS84 = "EPSG:4326"
BRITISH_GRID = "EPSG:27700"

# By EPSG code: the official name, and those of Garmin's units and programs, in lower case and without punctuation.
_NAMES = {
    4326: "wgs84 wgs1984 worldgeodeticsystem1984 crs84",
    4322: "wgs72 wgs1972",
    4267: "nad27 nad1927 northamerican1927 northamericandatum1927 nad27conus nad27alaska nad27canada nad27mexico "
    "nad27central nad27caribbean nad27cuba nad27bahamas nad27canalzone nad27greenland lat27 lon27 long27",
    4269: "nad83 nad1983 northamerican1983 northamericandatum1983",
    6318: "nad832011",
    4152: "nad83harn",
    4617: "nad83csrs",
    4135: "oldhawaiian",
    4618: "sad69 southamerican1969 southamerican69 sthamrcn69",
    4248: "psad56 provsoamrican56 provsam56",
    4674: "sirgas2000",
    4258: "etrs89 etrs1989 etrf89 euref89",
    4230: "ed50 european1950 europeandatum1950",
    4668: "ed79 european1979",
    4277: "osgb osgb36 osgb1936 ordsrvygrtbritn ordsrvygb ordnancesurveygreatbritain",
    4299: "tm65 ireland1965",
    4314: "dhdn potsdam",
    4312: "mgi austria",
    4149: "ch1903",
    4150: "ch1903+",
    4275: "ntf",
    4171: "rgf93",
    4289: "amersfoort dutch",
    4265: "rome1940 montemario",
    4123: "kkj finlandhayford",
    4124: "rt90",
    4619: "sweref99",
    4284: "pulkovo1942 sk42",
    4301: "tokyo",
    4612: "jgd2000",
    6668: "jgd2011",
    4202: "agd66 australiangeod66 astrlngeod66",
    4203: "agd84 australiangeod84 astrlngeod84",
    4283: "gda94",
    7844: "gda2020",
    4272: "nzgd49 nzgd1949 geodeticdatum49",
    4167: "nzgd2000",
    4209: "arc1950",
    4210: "arc1960",
    4222: "cape",
    27700: "bng britishnationalgrid britishgrid osgrid",
    29903: "irishgrid",
    2157: "itm irishtransversemercator",
    21781: "lv03 ch1903lv03 swissgrid",
    2056: "lv95 ch1903+lv95",
    2154: "lambert93 l93 rgf93lambert93",
    28992: "rdnew amersfoortrdnew",
    3006: "sweref99tm",
    3067: "tm35fin etrstm35fin etrs89tm35fin",
    2193: "nztm nztm2000",
    27200: "nzmg",
    3857: "webmercator pseudomercator",
}
_CODES = {name: f"EPSG:{code}" for code, names in _NAMES.items() for name in names.split()}
_ORDINARY_WORDS = {"austria", "cape", "dutch", "potsdam", "tokyo"}  # In a heading or a title, these name no datum.
_CODE = re.compile(r"(?i)(EPSG|ESRI|SRID)(?:(?::[\d.]*:|/[\d.]+/|\.xml#)|[\W_]*)(\d{4,6})(?!\d)")
_ZONE = re.compile(r"(?i)(?:utm|(mga))[\W_]*(?:zone?)?[\W_]*(\d\d?)(?!\d) ?(north|south|[c-x])?(?![a-z])")

NATIONAL_GRIDS = {
    "EPSG:4277": BRITISH_GRID,
    "EPSG:4149": "EPSG:21781",
    "EPSG:4150": "EPSG:2056",
    "EPSG:4289": "EPSG:28992",
    "EPSG:4619": "EPSG:3006",
}
"""For a datum that has one usual grid: what is meant when its name stands over eastings and northings."""

IS_SOUTHERN = {_CODES[name]: False for name in ("nad27", "nad83", "nad832011", "etrs89", "ed50")}
IS_SOUTHERN |= {_CODES[name]: True for name in ("agd66", "agd84", "gda94", "gda2020")}


class Zone(NamedTuple):
    """A zone of UTM."""

    number: int
    south: bool

    @property
    def code(self) -> str:
        return f"EPSG:{(32700 if self.south else 32600) + self.number}"


def code_of(name: str) -> str | None:
    """For "NAD 27", "4267" or "urn:ogc:def:crs:EPSG::4267", this is "EPSG:4267"."""
    if re.fullmatch(r"\d{4,6}", name := name.strip()):
        return f"EPSG:{name}"
    if re.search(r"(?i)\bCRS:?84h?$", name):
        return WGS84
    if "[" not in name and (code := _CODE.search(name)):
        return f"{'ESRI' if code[1].upper() == 'ESRI' else 'EPSG'}:{code[2]}"
    return _CODES.get(normalized(re.sub(r"(?i)^(?:gcs|d)_", "", name)))


def is_wgs84(name: str) -> bool:
    return code_of(name) in (WGS84, "EPSG:4979")


def code_within(text: str) -> str | None:
    """The system that a heading like "Latitude (NAD27)" or a title mentions. A grid goes before its datum."""
    if code := _CODE.search(text):
        return code_of(code[0])
    codes = [_CODES["".join(name)] for name in _names_among(_words(text))]
    return next((code for code in codes if code in NATIONAL_GRIDS.values()), codes[0] if codes else None)


def words_beside_systems(text: str) -> set[str]:
    """Its words that belong to the name of no system or zone. For "BNG marker", that is "marker"."""
    words = _words(_CODE.sub(" ", without_zone(text)))
    return set(words).difference(*_names_among(words))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+\+?", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:300]).lower())


def _names_among(words: list[str]) -> list[list[str]]:
    """The runs of these words that name a system, the longest first."""
    runs = (words[start : start + length] for length in range(5, 0, -1) for start in range(len(words)))
    return [run for run in runs if (name := "".join(run)) in _CODES and name not in _ORDINARY_WORDS]


def zone_within(text: str) -> str | None:
    """For "Easting (UTM zone 32N)", this is "32N". Australia's MGA is UTM in the south."""
    if not (zone := _ZONE.search(text)):
        return None
    is_mga, number, letter = zone.groups("")
    return number + ("south" if is_mga else letter)


def without_zone(name: str) -> str:
    """For "NAD83 / UTM zone 10N", this is "NAD83"."""
    return _ZONE.sub("", name).strip(" /,()_-")


def in_prj(content: bytes | None) -> str | None:
    """The definition in a .prj file, which GIS programs keep beside a table or a Shapefile."""
    return (content or b"").decode("utf-8-sig", "replace").strip() or None


def normalized(name: str) -> str:
    return re.sub(r"[^\w+]|_", "", name.lower())
