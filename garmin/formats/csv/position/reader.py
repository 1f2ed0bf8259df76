"""The position of each row: choosing the columns that give it, and turning their cells into WGS 84."""

import re
from typing import Any, NamedTuple

from ....messages.words import counted
from ....model.geo import Vertex
from ...common.coordinates import crs
from ...common.coordinates.names import code_within
from ...common.features import Figure, figures
from ...common.source import Source
from ...common.values import parse_number, quoted
from .. import headings
from ..model_columns import ORIGINAL
from ..sheet import Row, Sheet, is_blank
from . import notations
from .angles import CellError
from .axes import Axes, pairs_of_axes
from .coordinate_system import SystemFinder
from .notations import Coordinates


class OneColumn:
    """A column whose every cell is a whole position."""

    stands_alone = True

    def __init__(self, sheet: Sheet, index: int) -> None:
        self.columns, self.heading = [index], sheet.headings[index]
        order = re.search("lat.*l(?:on|ng)|yx|(?P<x_first>l(?:on|ng).*lat|xy)", "".join(headings.words(self.heading)))
        self.x_first = bool(order["x_first"]) if order else None

    def is_blank(self, row: Row) -> bool:
        return is_blank(row.cells[self.columns[0]])

    def read(self, row: Row) -> Coordinates:
        try:
            if self.is_blank(row):
                raise ValueError("the cell is empty")
            return notations.parse_cell(row.cells[self.columns[0]], self.x_first)
        except ValueError as error:
            raise CellError(error, self.columns[0]) from error


def whole_position_columns(sheet: Sheet, *, any_heading: bool) -> list[int]:
    """Those whose heading and cells say so. With `any_heading`, also those whose cells leave no doubt."""
    named, others = [], []
    for index, heading in enumerate(sheet.headings):
        words, sample = sheet.words(index), sheet.sample(index)[:20]
        if ORIGINAL in words or not sample:
            continue
        has_both_axes = words & headings.LATITUDE and words & headings.LONGITUDE
        is_named = words & headings.POSITION or has_both_axes or words in ({"xy"}, {"x", "y"}) or code_within(heading)
        # "Location" and "Point" head names too.
        fits = notations.is_position if words - {"location", "point"} else notations.is_more_than_a_code
        if is_named and any(map(fits, sample)):
            named.append(index)
        elif any_heading and 2 * sum(map(notations.is_unmistakable, sample)) > len(sample):
            others.append(index)
    return named + others


class Place(NamedTuple):
    figures: list[Figure]  # With vertices in WGS 84.
    columns: list[int]  # Those that were used.


class PositionReader:
    def __init__(self, source: Source, sheet: Sheet) -> None:
        self.source, self.sheet = source, sheet
        self.systems = SystemFinder(source, sheet)
        self.remarks: set[str] = set()
        self.measured = self.areas = 0  # Counts of rows.
        candidates = self.candidates()
        best = self.best = candidates[0] if candidates else None
        self.fallbacks = [other for other in candidates[1:] if other.stands_alone]  # For a row where the best is blank.
        self.columns = (best.columns if best else []) + self.systems.columns
        self.has_whole_degrees = isinstance(best, Axes) and best.x.has_whole_degrees and best.y.has_whole_degrees
        if isinstance(best, Axes) and best.family == "plain" and not best.is_grid:
            x, y = quoted(best.x.heading), quoted(best.y.heading)
            source.notice(f"read {x} as the longitude and {y} as the latitude")

    def candidates(self) -> list[Axes | OneColumn]:
        """All the ways in which the table gives a position. The best comes first."""
        sheet = self.sheet
        if sheet.is_layer:
            return [OneColumn(sheet, 0)]
        axes = [Axes(sheet, *pair) for pair in pairs_of_axes(sheet.headings)]
        found: list[Axes | OneColumn] = [pair for pair in axes if pair.family == "degrees" or pair.stands_alone]
        found += [OneColumn(sheet, index) for index in whole_position_columns(sheet, any_heading=not axes)]
        found += [pair for pair in axes if pair not in found]

        def rank(candidate: Axes | OneColumn) -> tuple[bool, bool]:
            # Lines come first, since a latitude and a longitude beside one give only its middle. Empty ones come last.
            sample = sheet.sample(candidate.columns[0])
            return not sample, not any("LINE" in cell[:30].upper() for cell in sample)

        return sorted(found, key=rank)

    def is_blank(self, row: Row) -> bool:
        return all(candidate.is_blank(row) for candidate in (self.best, *self.fallbacks) if candidate)

    def read(self, row: Row) -> Place:
        """Raises a ValueError if the row has no usable position, and a FormatError if that is no place on earth."""
        if not (candidate := self.best):
            raise ValueError("no column gives its position")
        if self.fallbacks and candidate.is_blank(row):
            candidate = next((other for other in self.fallbacks if not other.is_blank(row)), candidate)
        found, where = candidate.read(row), self.sheet.where(row)
        if found.remark and found.remark not in self.remarks:
            self.remarks.add(found.remark)
            self.source.notice(found.remark, **self.sheet.where(row, candidate.columns[0]))
        used = candidate.columns + self.systems.columns
        if isinstance(candidate, OneColumn):
            return Place(self.figures_of(row, found, candidate.heading), used)
        x, y = first = found.geometry["coordinates"]
        locator, zone = self.systems.locate(row, found, candidate.heading, first, candidate.is_grid)
        if found.zone and not zone:
            used = [index for index in used if index not in candidate.zone_columns]
        return Place([Figure("Point", [[Vertex(locator.checked(x, y, **where))]])], used)

    def figures_of(self, row: Row, found: Coordinates, heading: str) -> list[Figure]:
        parts = [Figure(kind, [list(map(_numbers, line)) for line in lines]) for kind, lines in figures(found.geometry)]
        first = next((numbers for part in parts for line in part.lines for numbers in line), None)
        if not first:
            raise ValueError("its geometry is empty")
        if self.sheet.is_layer or found.geometry.get("srid"):  # These name their system exactly.
            locator = self.systems.locator(found.system or self.sheet.crs, zone=None, degrees=False)
        else:
            is_grid = bool(found.zone or found.system) or max(abs(first[0]), abs(first[1])) > crs.LARGEST_ANGLE
            locator, _ = self.systems.locate(row, found, heading, first, is_grid)
        self.measured += bool(found.geometry.get("measured"))
        self.areas += any(part.is_area for part in parts)
        where = self.sheet.where(row)

        def vertex(numbers: list[float]) -> Vertex:
            height = numbers[2] * locator.height_unit if len(numbers) > 2 else None
            return Vertex(locator.checked(numbers[0], numbers[1], **where), height)

        return [Figure(kind, [list(map(vertex, line)) for line in lines]) for kind, lines in parts]

    def sum_up(self) -> None:
        if self.measured:
            self.source.notice(f"skipped the measures (M) of {counted(self.measured, 'geometry')}")
        if self.areas:
            self.source.notice(f"read the outline of {counted(self.areas, 'polygon')} as a track")


def _numbers(vertex: Any) -> list[float]:
    """An x, a y, and the height if there is one. GIS programs write NaN or -1e38 for none."""
    if not isinstance(vertex, list) or len(vertex) < 2:
        raise ValueError(f"{quoted(vertex)} is not an x and a y")
    heights = [height for height in vertex[2:3] if isinstance(height, int | float) and abs(height) < 1e20]
    return [parse_number(str(vertex[0])), parse_number(str(vertex[1])), *heights]
