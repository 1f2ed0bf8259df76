"""References on the grids of field work: UTM, MGRS, and the British and Irish grids. Parsers raise a ValueError."""

import re
import warnings
from typing import NamedTuple

from ...common.coordinates.crs import require_extra
from ...common.coordinates.names import BRITISH_GRID, Zone
from ...common.values import quoted

IRISH_GRID = "EPSG:29903"
ZONE = re.compile(r"(?i)(?:(?:UTM|MGA|zone|Z)[ _]*)*(-?\d\d?)(?:\.0)? ?(north|south|[C-HJ-NP-X])?")

_BANDS = "CDEFGHJKLMNPQRSTUVWX"  # Of latitude, each 8 degrees from 80° south.
_METRES_IN_A_DEGREE = 111_000
_EQUATOR_IN_THE_SOUTH = 10_000_000
_PATAGONIA = ((18, 590_000), (22, 0))  # Its western and eastern ends, as a zone and an easting.
_SQUARE_LETTERS = "ABCDEFGHJKLMNOPQRSTUVWXYZ"  # Five by five, from the north-west.
_SQUARE = 100_000  # Metres.
_UTM = re.compile(
    r"(?:UTM:? ?)?(?:ZONE )?(\d\d? ?[C-HJ-NP-X]?)[ ,;]+(?:E:? ?)?(\d{6,7}(?:\.\d+)?) ?M?E?[ ,;]+"
    r"(?:N:? ?)?(\d{1,8}(?:\.\d+)?) ?M?N?"
)
_MGRS = re.compile(r"(\d\d?)([C-HJ-NP-X])([A-HJ-NP-Z][A-HJ-NP-V])((?:\d\d){1,5})")
_NATIONAL = re.compile(r"([HJNOST]?[A-HJ-Z])((?:\d\d){2,5})")


class Reference(NamedTuple):
    easting: float
    northing: float
    system: str | None = None
    zone: str | None = None  # Of UTM, such as "32T".
    size: int = 1  # Of the square that it names, in metres.


def parse_reference(text: str) -> Reference | None:
    """None if the text has the shape of none of them."""
    text = " ".join(text.upper().split())
    if utm := _UTM.fullmatch(text):
        return Reference(float(utm[2]), float(utm[3]), zone=utm[1])
    military, national = _MGRS.fullmatch(text.replace(" ", "")), _NATIONAL.fullmatch(text.replace(" ", ""))
    halves = re.search(r"(\d+) (\d+)$", text)
    if (military or national) and halves and len(halves[1]) != len(halves[2]):
        raise ValueError(f"in {quoted(text)}, the easting and the northing differ in length")
    if military:
        return _parse_mgrs(military)
    return _parse_national(*national.groups()) if national else None


def _parse_mgrs(match: re.Match[str]) -> Reference:
    require_extra("Reading MGRS", "mgrs")
    import mgrs

    try:
        with warnings.catch_warnings(action="ignore"):  # Of a wrong band, which `zone_of` refuses.
            _, _, easting, northing = mgrs.MGRS().MGRSToUTM(match[0].zfill(5 + len(match[4])))
    except mgrs.core.MGRSError as error:
        raise ValueError(f"{quoted(match[0])} names no square of MGRS") from error
    band = "band S" if match[2] == "S" else match[2]
    return Reference(easting, northing, zone=match[1] + band, size=_SQUARE // 10 ** (len(match[4]) // 2))


def _parse_national(letters: str, digits: str) -> Reference:
    """The south-west corner. Ireland has one letter; Britain has another before it, for a square of 500 km."""
    half = len(digits) // 2
    size = _SQUARE // 10**half
    row, column = divmod(_SQUARE_LETTERS.index(letters[-1]), 5)
    east, north = column, 4 - row
    if len(letters) == 2:
        row, column = divmod(_SQUARE_LETTERS.index(letters[0]), 5)
        east, north = east + 5 * (column - 2), north + 5 * (3 - row)
    easting, northing = east * _SQUARE + int(digits[:half]) * size, north * _SQUARE + int(digits[half:]) * size
    return Reference(easting, northing, BRITISH_GRID if len(letters) == 2 else IRISH_GRID, size=size)


def zone_of(text: str, easting: float, northing: float, south: bool | None) -> Zone | None:
    """The zone that "32T", "32 north" or "32" means, or None if neither it nor `south` tells the hemisphere."""
    match = ZONE.fullmatch(text.replace("band S", "S"))
    if not match or not 1 <= abs(number := int(match[1])) <= 60:
        raise ValueError(f"{quoted(text)} is not a UTM zone like 32T")
    letter = (match[2] or "").upper()
    if letter == "S" and "band" not in text:
        # S is both the south and the band from 32° to 40° north. Where a northing suits both, the south has land
        # only in Patagonia and the Falklands.
        if not _is_in_band("S", northing):
            south = True
        elif south is None and not _PATAGONIA[0] <= (number, easting) < _PATAGONIA[1]:
            south = False
    elif letter in ("N", "NORTH", "SOUTH") or number < 0:
        south = letter == "SOUTH" or number < 0
    elif letter:
        if not _is_in_band(letter, northing):
            raise ValueError(f"the northing {northing:.10g} is not in the band {letter} of UTM")
        south = letter < "N"
    return None if south is None else Zone(abs(number), south)


def _is_in_band(letter: str, northing: float) -> bool:
    """With a degree to spare. The last band is twelve degrees tall."""
    latitude = (northing - (_EQUATOR_IN_THE_SOUTH if letter < "N" else 0)) / _METRES_IN_A_DEGREE
    start = 8 * _BANDS.index(letter) - 80
    return start - 1 <= latitude <= start + (13 if letter == "X" else 9)
