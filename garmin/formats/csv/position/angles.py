"""One axis of a position: its degrees, with their minutes and seconds, their unit and their hemisphere."""

import re

from .. import headings, numbers
from ..headings import words_without_numbers
from ..sheet import Row, Sheet, is_blank

# The letter O is left out: it is east in German and west in French and Spanish.
COMPASS_POINTS = {
    word: letter
    for letter, names in {
        "N": "north northern nord norte",
        "S": "south southern süd sud sur",
        "E": "east eastern ost est este",
        "W": "west western ouest oeste",
    }.items()
    for word in names.split()
}
COMPASS = re.compile(rf"(?i){'|'.join(COMPASS_POINTS)}|[NS] ?[/,]? ?[EW]|[NSEWO]")
_WHOLE = re.compile(r"(?i)[NSEW+−-]? ?\d{1,3}(?:\.0+)?[°º]? ?[NSEW]?")
_PART = re.compile(r"(?i)-?[\d.,]+['′\"″]* ?[NSEW]?")
PACKED = re.compile(r"(?i)(?<![a-z])(?:D{2,3}(\.?)MM(SS)?|NMEA)")


class CellError(ValueError):
    """A ValueError that knows its column."""

    def __init__(self, problem: str | BaseException, column: int) -> None:
        super().__init__(*(problem.args if isinstance(problem, BaseException) else [problem]))
        self.column = column


def is_compass(sheet: Sheet, index: int) -> bool:
    """Whether the column holds letters like N and W. One slip does not make it another column."""
    return sheet.mostly(index, COMPASS.fullmatch)


class Angle:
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
        words = words_without_numbers(self.heading)
        self.scale = next((headings.SCALES[word] for word in words if word in headings.SCALES), None)
        if power := re.search(r"(?<![A-Z])E([5-7])\)?$|[_ (]1?e([5-7])\)?$", self.heading):
            self.scale = 10 ** -int(power[1] or power[2])
        self.packing = PACKED.search(self.heading)
        # A heading like "Longitude (°W)" makes the numbers negative. Beside minutes, an S means seconds.
        letters = {word[0].upper() for word in words & {"n", "s", "e", "w", "north", "south", "east", "west"}}
        negative = numbers.HEMISPHERES[axis][1]
        self.hemisphere = negative if letters == {negative} and not words & headings.MINUTES else ""

    @property
    def has_whole_degrees(self) -> bool:
        return len(self.columns) == 1 and self.is_whole(self.columns[0])

    def is_whole(self, index: int) -> bool:
        return self.sheet.mostly(index, _WHOLE.fullmatch)

    def is_part(self, index: int, filled: list[int]) -> bool:
        """Whether the column is headed as minutes or seconds."""
        words = self.sheet.words(index)
        return len(filled) > 1 and not words & headings.DEGREES and bool(words & (headings.MINUTES | headings.SECONDS))

    def with_parts(self, degrees: int, filled: list[int]) -> list[int]:
        """Minutes are known by a heading like "Lat Min", or by one like "Min", or none, right after the degrees."""
        columns = [degrees]
        for names in (headings.MINUTES, headings.SECONDS) if self.is_whole(degrees) else ():
            following = columns[-1] + 1
            named = [index for index in filled if index not in columns and self.is_part(index, filled)]
            found = [index for index in named if self.sheet.words(index) & names]
            if not found and self.sheet.mostly(following, _PART.fullmatch):
                own = words_without_numbers(self.sheet.headings[following]) - {"decimal", "dec", "mmm"}
                found = [following] if own <= names else []
            if not found:
                break
            columns.append(found[0])
        return columns

    def read(self, row: Row, letters: str) -> float:
        """`letters` are those in the row's columns of hemispheres."""
        try:
            cells = [row.cells[index] for index in self.columns]
            degrees = self.degrees(cells)
            if letters or self.hemisphere:  # An S or a W in the cells is already in the sign.
                ends = "".join(cell[:1] + cell[-1:] for cell in cells if not is_blank(cell))
                letters += re.sub("[^NE]", "", ends.upper())
            own = [letter for letter in letters if letter in numbers.HEMISPHERES[self.axis]]
            if len(set(own)) > 1:
                raise ValueError(f"the {self.axis} has both the hemispheres {' and '.join(own)}")
            letter = own[0] if own else self.hemisphere
            return numbers.in_hemisphere(degrees, letter, self.axis) if letter else degrees
        except ValueError as error:
            raise CellError(error, self.columns[0]) from error

    def degrees(self, cells: list[str]) -> float:
        text = cells[0]
        if is_blank(text):
            raise ValueError("the cell is empty")
        if len(cells) > 1:
            if is_blank(cells[1]) and _WHOLE.fullmatch(text):
                raise ValueError("its minutes are missing")
            joined = " ".join(cell for cell in cells if not is_blank(cell)).upper()
            sign = "-" if re.search("[-−]", joined) else ""
            text = sign + re.sub("[-−+NSEW]", "", joined) + "".join(re.findall("[NSEW]", joined))
        elif self.scale:
            return round(numbers.parse_quantity(text, ".") * self.scale, 12)
        elif self.packing:
            places = 2 if self.packing[2] else 1
            text = numbers.unpacked(text, places, 2 * places if self.packing[1] else 0)
        return numbers.parse_degrees(text, self.axis)
