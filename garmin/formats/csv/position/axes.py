"""A position in two columns or more: degrees with their hemispheres, or a grid with its zone."""

import re
from functools import cached_property
from typing import get_args

from ...common.coordinates.names import BRITISH_GRID, WGS84, code_within, zone_within
from ...common.values import quoted
from .. import headings, numbers
from ..headings import Axis, axis_of, bare_words, words, words_without_numbers
from ..sheet import Row, Sheet, is_blank
from . import grid_references
from .angles import COMPASS, COMPASS_POINTS, PACKED, Angle, CellError, is_compass
from .notations import Coordinates, on_grid, point

_ZONE_WORDS = {"zone", "utm", "mga", "z", "grid", "number", "no", "gzd", "huso", "fuseau", "bng", "os", "square"}
_PACKINGS = {"DDMM.mmm": r"\d\d[0-5]\d\.\d+", "DDMMSS": r"\d\d(?:[0-5]\d){2}(?:\.\d+)?"}
_SQUARE = re.compile(r"[HJNOST][A-HJ-Z]|\d\d? ?[A-Z] ?[A-Z]{2}")  # Of the British grid, or of MGRS.
_METRES = re.compile(r"-?(?:\d{5}|\d{1,3}[ ,.'’]\d{3}[ ,.'’]\d)")
_BAND = re.compile("(?i)[C-X]|(nor|sou)th(ern)?")
_BAND_WORDS = {"band", "letter", "ch", "zone", "utm", "lat", "latitude", "row"} | headings.HEMISPHERE


class Axes:
    """A pair of axes, and the columns beside them that say how to read the numbers."""

    def __init__(self, sheet: Sheet, family: headings.Family, east: list[int], north: list[int]) -> None:
        self.sheet, self.family = sheet, family
        self.x, self.y = Angle(sheet, "longitude", east), Angle(sheet, "latitude", north)
        self.heading = f"{self.y.heading}; {self.x.heading}"
        if self.x.has_whole_degrees or self.y.has_whole_degrees:
            # With minutes for one axis only, it is not clear whose they are.
            del self.x.columns[1:], self.y.columns[1:]
        self.remark = ""
        if family == "degrees" and (packing := self.packing_shown()):
            self.x.packing = self.y.packing = PACKED.search(packing)
            self.remark = f"read the degrees and their parts as run together, in the form {packing}"
        self.sample = sheet.sample(self.x.columns[0]) + sheet.sample(self.y.columns[0])
        in_metres = any(sheet.mostly(axis.columns[0], _METRES.match) for axis in (self.x, self.y))
        self.is_grid = (family == "grid" or in_metres) and not (self.x.scale or self.x.packing)
        self.zone, self.band = self.find_zone() if self.is_grid else (None, None)
        self.zone_columns = [index for index in (self.zone, self.band) if index is not None]
        self.hemispheres = [] if self.is_grid else self.find_hemispheres(east + north)
        self.columns = [*self.y.columns, *self.x.columns, *self.hemispheres, *self.zone_columns]
        self.stands_alone = self.zone is not None  # It needs no other column to name its coordinate system.

    def packing_shown(self) -> str | None:
        """The form of numbers like 4715.000N, which are too large for degrees. No grid has such a letter."""
        index = self.y.columns[0]
        letter = "[NS]?" if is_compass(self.sheet, index + 1) else "[NS]"
        for packing, digits in _PACKINGS.items():
            if not self.y.packing and self.sheet.mostly(index, re.compile(f"{digits} ?{letter}").fullmatch):
                return packing
        return None

    def find_hemispheres(self, own: list[int]) -> list[int]:
        """By their headings, or by standing on the same side of each axis. "Aspect" has such letters too."""
        compass = [index for index in self.sheet.indexes if is_compass(self.sheet, index)]
        if named := [index for index in compass if index in own or _names_hemisphere(self.sheet.headings[index])]:
            return named
        after = [self.y.columns[-1] + 1, self.x.columns[-1] + 1]
        before = [self.y.columns[0] - 1, self.x.columns[0] - 1]
        return next((pair for pair in (after, before) if set(pair) <= set(compass)), [])

    def find_zone(self) -> tuple[int | None, int | None]:
        """The column of the zone, and that of its band or hemisphere."""
        zone = band = None
        for index, heading in enumerate(self.sheet.headings):
            names = set(bare_words(heading))
            is_zone = names <= _ZONE_WORDS and names - {"no", "number"} and names != {"z"}
            if zone is None and is_zone and self.sheet.mostly(index, _is_zone_or_square):
                zone = index
            elif names and names <= _BAND_WORDS and self.sheet.mostly(index, _BAND.fullmatch):
                band = index
        return zone, band

    def is_blank(self, row: Row) -> bool:
        return is_blank(row.cells[self.x.columns[0]]) and is_blank(row.cells[self.y.columns[0]])

    def read(self, row: Row) -> Coordinates:
        if self.is_grid:
            return self.read_grid(row)
        letters = "".join(self.letters(row, index) for index in self.hemispheres)
        y, x = self.y.read(row, letters), self.x.read(row, letters)
        return Coordinates(point(x, y), remark=self.remark)

    def letters(self, row: Row, index: int) -> str:
        cell = row.cells[index]
        if cell.upper() == "O":  # The other letter of its heading or column tells which it is.
            others = {*self.sheet.words(index), *map(str.lower, self.sheet.sample(index))} & {"e", "w"}
            if len(others) == 1:
                return "E" if "w" in others else "W"
        elif not cell or COMPASS.fullmatch(cell):
            return COMPASS_POINTS.get(cell.lower(), cell.upper())
        raise CellError(f"{quoted(cell)} is not a hemisphere like N or W", index)

    def read_grid(self, row: Row) -> Coordinates:
        x, y = self.metres(row, self.x.columns[0]), self.metres(row, self.y.columns[0])
        zone = "" if self.zone is None else row.cells[self.zone]
        if _SQUARE.fullmatch(zone):
            return self.in_square(zone, x, y)
        zone = zone or zone_within(self.heading) or ""
        if self.band is not None and zone and (band := row.cells[self.band]):
            if len(band) > 1 or self.sheet.words(self.band) & {"hemisphere", "hemi", "hem", "ns", "s"}:
                band = "south" if band[0] in "sS" else "north"
            elif band in "sS" and "band" in self.sheet.words(self.band):
                band = "band S"
            zone = re.sub(r"(?<=\d)(?:\.0)?\D*$", "", zone) + band
        system = BRITISH_GRID if "os" in words(self.heading) and not code_within(self.heading) else None
        return Coordinates(point(x, y), system, zone if zone or self.zone is not None else None)

    def in_square(self, square: str, x: float, y: float) -> Coordinates:
        """A spreadsheet drops leading zeros, so the longest number tells how many digits there are."""
        reference = grid_references.parse_reference(f"{square} {int(x):0{self.digits}} {int(y):0{self.digits}}")
        if not reference:
            raise ValueError(f"{x:.10g}, {y:.10g} is not within a square like {square}")
        return on_grid(reference)

    @cached_property
    def digits(self) -> int:
        return min(5, max(len(cell.partition(".")[0]) for cell in self.sample))

    @cached_property
    def decimal_mark(self) -> str:
        # In 5,233,003 or 5.233.003, the other mark would be the decimal one.
        grouped = (other for mark, other in (",.", ".,") if any(cell.count(mark) > 1 for cell in self.sample))
        return self.sheet.decimal_mark or next(grouped, None) or numbers.decimal_mark(self.sample) or "."

    def metres(self, row: Row, index: int) -> float:
        text = re.sub(r"(?i)^[EN] ?(?=\d)|(?<=\d) ?m? ?[EN]?$", "", row.cells[index])
        try:
            if not text:
                raise ValueError("the cell is empty")
            return numbers.parse_quantity(text, self.decimal_mark)
        except ValueError as error:
            raise CellError(error, index) from error


def _names_hemisphere(heading: str) -> bool:
    names = words_without_numbers(heading)
    return names <= headings.HEMISPHERE | {"gps", "or"} and not names <= {"dir", "ref"}


def _is_zone_or_square(cell: str) -> bool:
    return bool(grid_references.ZONE.fullmatch(cell) or _SQUARE.fullmatch(cell))


def pairs_of_axes(titles: list[str]) -> list[tuple[headings.Family, list[int], list[int]]]:
    """The columns of x and those of y, for each pair that the headings name. The best comes first."""
    groups: dict[Axis, list[int]] = {}
    for index, heading in enumerate(titles):
        if axis := axis_of(heading):
            groups.setdefault(axis, []).append(index)
    pairs = [(x, y) for x in groups if x.letter == "x" and (y := x._replace(letter="y")) in groups]
    if not pairs:  # Only one of the two headings may name the datum.
        pairs = [
            (x, y)
            for x in groups
            for y in groups
            if (x.family, x.letter, y.letter) == (y.family, "x", "y")
            and not (x.group and y.group)
            and code_within(" ".join(x.group + y.group))
        ]
    families = get_args(headings.Family)
    pairs.sort(key=lambda pair: (families.index(pair[0].family), bool(pair[0].group), WGS84 not in pair[0].group))
    return [(x.family, groups[x], groups[y]) for x, y in pairs]
