"""A position in two columns or more: degrees with their minutes, seconds and hemispheres, or a grid with its zone."""

import re
from collections.abc import Callable
from functools import cached_property

from ..common.crs_names import BRITISH_GRID, code_within, zone_within
from ..common.values import quoted
from . import grids, headings, numbers
from .headings import Axis, axis_of, bare_words, words
from .notations import Coordinates, on_grid, point
from .sheet import UNKNOWN, Row, Sheet

_COMPASS = re.compile(r"(?i)north(?:ern)?|south(?:ern)?|east(?:ern)?|west(?:ern)?|[NS] ?[/,]? ?[EW]|[NSEW]")
_WHOLE = re.compile(r"(?i)[NSEW+−-]? ?\d{1,3}(?:\.0+)?[°º]? ?[NSEW]?")
_PART = re.compile(r"(?i)-?[\d.,]+['′\"″]* ?[NSEW]?")
_PACKED = re.compile(r"(?i)(?<![a-z])(?:D{2,3}(\.?)MM(SS)?|NMEA)")
_ZONE_WORDS = {"zone", "utm", "mga", "z", "grid", "number", "no", "gzd", "huso", "fuseau", "bng", "os", "square"}
_BAND_WORDS = {"band", "letter", "ch", "zone", "utm", "lat", "latitude", "row"} | headings.HEMISPHERE


class CellError(ValueError):
    """A ValueError that knows its column."""

    def __init__(self, problem: str | BaseException, column: int) -> None:
        super().__init__(*(problem.args if isinstance(problem, BaseException) else [problem]))
        self.column = column


def is_compass(sheet: Sheet, index: int) -> bool:
    """Whether the column holds letters like N and W. One slip does not make it another column."""
    return _mostly(sheet, index, _COMPASS.fullmatch)


def _mostly(sheet: Sheet, index: int, fits: Callable[[str], object]) -> bool:
    sample = sheet.sample(index) if 0 <= index < len(sheet.headings) else []
    return bool(sample) and 2 * sum(bool(fits(cell)) for cell in sample) >= len(sample)


def _own_words(heading: str) -> set[str]:
    return {word for word in words(heading) if not word.isdigit()}


class _Angle:
    """One axis: the column of its degrees, and those of its minutes and seconds."""

    def __init__(self, sheet: Sheet, axis: str, candidates: list[int]) -> None:
        self.sheet, self.axis = sheet, axis
        filled = [index for index in candidates if sheet.sample(index) and not is_compass(sheet, index)] or candidates
        choices = [self.with_parts(index, filled) for index in filled if not self.is_part(index, filled)]
        # Beside "Lat Deg" and "Lat Min", "Latitude" may hold the same as one number.
        self.columns = max(
            choices or [filled[:1]], key=lambda columns: len(columns) > 1 or not self.is_whole(columns[0])
        )
        self.heading = sheet.headings[self.columns[0]]
        own = _own_words(self.heading)
        self.scale = next((headings.SCALES[word] for word in own if word in headings.SCALES), None)
        if power := re.search(r"(?<![A-Z])E([5-7])$|[_ ]e([5-7])$", self.heading):
            self.scale = 10 ** -int(power[1] or power[2])
        self.packing = _PACKED.search(self.heading)
        said = {word[0] for word in own & {"n", "s", "e", "w", "north", "south", "east", "west"}}
        is_negative = said == ({"s"} if axis == "latitude" else {"w"}) and not own & headings.MINUTES
        self.letter = said.pop().upper() if is_negative else ""  # As in "Longitude (°W)".

    def is_whole(self, index: int) -> bool:
        return _mostly(self.sheet, index, _WHOLE.fullmatch)

    def is_part(self, index: int, filled: list[int]) -> bool:
        own = _own_words(self.sheet.headings[index])
        return len(filled) > 1 and not own & headings.DEGREES and bool(own & (headings.MINUTES | headings.SECONDS))

    def with_parts(self, degrees: int, filled: list[int]) -> list[int]:
        """Minutes are known by a heading like "Lat Min", or by one like "Min", or none, right after the degrees."""
        columns = [degrees]
        for names in (headings.MINUTES, headings.SECONDS) if self.is_whole(degrees) else ():
            following = columns[-1] + 1
            named = [index for index in filled if index not in columns and self.is_part(index, filled)]
            found = [index for index in named if _own_words(self.sheet.headings[index]) & names]
            if not found and _mostly(self.sheet, following, _PART.fullmatch):
                own = _own_words(self.sheet.headings[following]) - {"decimal", "dec", "mmm"}
                found = [following] if own <= names else []
            if not found:
                break
            columns.append(found[0])
        return columns

    def read(self, row: Row, letters: str) -> float:
        try:
            degrees = self.degrees([row.cells[index] for index in self.columns])
            own = [letter for letter in letters if letter in ("NS" if self.axis == "latitude" else "EW")]
            if len(set(own)) > 1:
                raise ValueError(f"the {self.axis} has both the hemispheres {' and '.join(own)}")
            letter = own[0] if own else self.letter
            return numbers.in_hemisphere(degrees, letter, self.axis) if letter else degrees
        except ValueError as error:
            raise CellError(error, self.columns[0]) from error

    def degrees(self, cells: list[str]) -> float:
        text = cells[0]
        if text.lower() in UNKNOWN:
            raise ValueError("the cell is empty")
        if len(cells) > 1:
            if cells[1].lower() in UNKNOWN and _WHOLE.fullmatch(text):
                raise ValueError("its minutes are missing")
            joined = " ".join(cell for cell in cells if cell.lower() not in UNKNOWN).upper()
            sign = "-" if re.search("[-−]", joined) else ""
            text = sign + re.sub("[-−+NSEW]", "", joined) + "".join(re.findall("[NSEW]", joined))
        elif self.scale:
            return round(numbers.parse_quantity(text, ".") * self.scale, 12)
        elif self.packing:
            places = 2 if self.packing[2] else 1
            text = numbers.unpacked(text, places, 2 * places if self.packing[1] else 0)
        return numbers.parse_degrees(text, self.axis)


class Axes:
    """A pair of axes, and the columns beside them that say how to read the numbers."""

    def __init__(self, sheet: Sheet, family: headings.Family, east: list[int], north: list[int]) -> None:
        self.sheet, self.family = sheet, family
        self.x, self.y = _Angle(sheet, "longitude", east), _Angle(sheet, "latitude", north)
        self.statement = f"{self.y.heading}; {self.x.heading}"
        self.zone: int | None = None
        self.band: int | None = None
        self.hemispheres: list[int] = []
        if self.is_grid:
            self.find_zone()
        else:
            self.find_hemispheres(east + north)
        beside = [index for index in (self.zone, self.band) if index is not None]
        self.columns = [*self.y.columns, *self.x.columns, *self.hemispheres, *beside]
        self.stands_alone = self.zone is not None

    @cached_property
    def is_grid(self) -> bool:
        def is_metres(cell: str) -> bool:
            return bool(re.match(r"-?(?:\d{5}|\d{1,3}[ ,.'’]\d{3}[ ,.'’]\d)", cell))

        if self.x.scale or self.x.packing:
            return False
        return self.family == "grid" or any(
            _mostly(self.sheet, axis.columns[0], is_metres) for axis in (self.x, self.y)
        )

    def find_hemispheres(self, own: list[int]) -> None:
        """By their headings, or by standing on the same side of each axis. "Aspect" has such letters too."""
        sheet = self.sheet
        compass = [index for index in range(len(sheet.headings)) if is_compass(sheet, index)]
        for index in compass:
            said = _own_words(sheet.headings[index])
            if index in own or (said <= headings.HEMISPHERE | {"gps", "or"} and said - {"dir", "ref"}):
                self.hemispheres.append(index)
        for pair in ([self.y.columns[-1] + 1, self.x.columns[-1] + 1], [self.y.columns[0] - 1, self.x.columns[0] - 1]):
            if not self.hemispheres and set(pair) <= set(compass):
                self.hemispheres = pair

    def find_zone(self) -> None:
        sheet = self.sheet
        for index, heading in enumerate(sheet.headings):
            said = set(bare_words(heading))
            is_zone = said <= _ZONE_WORDS and said - {"no", "number"} and said != {"z"}
            if self.zone is None and is_zone and _mostly(sheet, index, lambda cell: _is_zone(cell) or _is_square(cell)):
                self.zone = index
            elif (
                said
                and said <= _BAND_WORDS
                and _mostly(sheet, index, re.compile("(?i)[C-X]|(nor|sou)th(ern)?").fullmatch)
            ):
                self.band = index

    def is_blank(self, row: Row) -> bool:
        return row.cells[self.x.columns[0]].lower() in UNKNOWN and row.cells[self.y.columns[0]].lower() in UNKNOWN

    def read(self, row: Row) -> Coordinates:
        if self.is_grid:
            return self.read_grid(row)
        letters = "".join(self.letters(row, index) for index in self.hemispheres)
        y, x = self.y.read(row, letters), self.x.read(row, letters)
        return Coordinates(point(x, y))

    def letters(self, row: Row, index: int) -> str:
        cell = row.cells[index].upper()
        if cell and not _COMPASS.fullmatch(cell):
            raise CellError(f"{quoted(row.cells[index])} is not a hemisphere", index)
        return cell[0] if len(cell) > 3 and cell.isalpha() else cell

    def read_grid(self, row: Row) -> Coordinates:
        x, y = self.metres(row, self.x.columns[0]), self.metres(row, self.y.columns[0])
        zone = "" if self.zone is None else row.cells[self.zone]
        if _is_square(zone):
            return self.in_square(zone, x, y)
        if self.zone is not None and not zone:
            raise CellError("the cell is empty", self.zone)
        zone = zone or zone_within(self.statement) or ""
        if self.band is not None and zone and (band := row.cells[self.band]):
            if len(band) > 1 or set(words(self.sheet.headings[self.band])) & {"hemisphere", "hemi", "hem", "ns", "s"}:
                band = "south" if band[0] in "sS" else "north"
            elif band in "sS" and "band" in words(self.sheet.headings[self.band]):
                band = "band S"
            zone = re.sub(r"(?<=\d)(?:\.0)?\D*$", "", zone) + band
        is_british = "os" in words(self.statement) and not code_within(self.statement)
        return Coordinates(point(x, y), BRITISH_GRID if is_british else None, zone or None)

    def in_square(self, square: str, x: float, y: float) -> Coordinates:
        """A spreadsheet drops leading zeros, so the longest number tells how many digits there are."""
        reference = grids.parse_reference(f"{square} {int(x):0{self.digits}} {int(y):0{self.digits}}")
        if not reference:
            raise ValueError(f"{x:.10g}, {y:.10g} is not within a square like {square}")
        return on_grid(reference)

    @cached_property
    def digits(self) -> int:
        cells = [*self.sheet.sample(self.x.columns[0]), *self.sheet.sample(self.y.columns[0])]
        return min(5, max(len(cell.partition(".")[0]) for cell in cells))

    @cached_property
    def mark(self) -> str | None:
        cells = [*self.sheet.sample(self.x.columns[0]), *self.sheet.sample(self.y.columns[0])]
        # In 5,233,003 or 5.233.003, the other mark would be the decimal one.
        grouped = (other for mark, other in (",.", ".,") if any(cell.count(mark) > 1 for cell in cells))
        return self.sheet.mark or next(grouped, None) or numbers.decimal_mark(cells)

    def metres(self, row: Row, index: int) -> float:
        text = re.sub(r"(?i)^[EN] ?| ?m? ?[EN]?$", "", row.cells[index])
        try:
            if not text:
                raise ValueError("the cell is empty")
            return numbers.parse_quantity(text, self.mark or ".")
        except ValueError as error:
            raise CellError(error, index) from error


def _is_zone(cell: str) -> bool:
    return bool(grids.ZONE.fullmatch(cell))


def _is_square(cell: str) -> bool:
    """Of the British grid, or of MGRS."""
    return bool(re.fullmatch(r"[HJNOST][A-HJ-Z]|\d\d? ?[A-Z] ?[A-Z]{2}", cell))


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
    families = ["degrees", "grid", "plain"]
    pairs.sort(key=lambda pair: (families.index(pair[0].family), bool(pair[0].group), "EPSG:4326" not in pair[0].group))
    return [(x.family, groups[x], groups[y]) for x, y in pairs]
