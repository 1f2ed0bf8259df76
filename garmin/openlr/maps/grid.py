"""Square cells of latitude and longitude, by which roads are looked up."""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise, product
from math import ceil, floor
from typing import NamedTuple, TypeAlias

from ...model import Position
from ..geometry import Box, between

Cell: TypeAlias = tuple[int, int]  # Row and column.


class CellGrid(NamedTuple):
    cells_per_degree: int

    def cell_of(self, position: Position) -> Cell:
        return floor(position.latitude * self.cells_per_degree), floor(position.longitude * self.cells_per_degree)

    def cells_along(self, start: Position, end: Position) -> set[Cell]:
        """The cells that a segment enters, and a few beside them."""
        pieces = ceil(max(abs(end[0] - start[0]), abs(end[1] - start[1])) * self.cells_per_degree)
        stops = [start, *(between(start, end, piece / pieces) for piece in range(1, pieces)), end]
        return {cell for a, b in pairwise(stops) for cell in product(self._span(a[0], b[0]), self._span(a[1], b[1]))}

    def cells_under(self, shape: Sequence[Position]) -> set[Cell]:
        cells = set(map(self.cell_of, shape))
        if len(cells) > 1:
            cells.update(*(self.cells_along(*segment) for segment in pairwise(shape)))
        return cells

    def cells_in(self, box: Box, filled: Collection[Cell]) -> Iterable[Cell]:
        """Those of the filled cells that the box touches."""
        rows, columns = self._span(box.south, box.north), self._span(box.west, box.east)
        if len(rows) * len(columns) > len(filled):
            return (cell for cell in filled if cell[0] in rows and cell[1] in columns)
        return (cell for cell in product(rows, columns) if cell in filled)

    def _span(self, one: float, other: float) -> range:
        low, high = (one, other) if one < other else (other, one)
        return range(floor(low * self.cells_per_degree), floor(high * self.cells_per_degree) + 1)
