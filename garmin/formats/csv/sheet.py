"""A table as headings and rows of text, wherever it came from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypedDict

from .headings import words

_BLANKS = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "<null>", "none", "unknown", "not recorded"}
_SAMPLE_SIZE = 200


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


class Row(NamedTuple):
    line: int
    cells: list[str]  # Stripped. In a sheet, as many as there are headings.

    def padded(self, width: int) -> "Row":
        return self if len(self.cells) == width else Row(self.line, (self.cells + [""] * width)[:width])


class Where(TypedDict):
    line: int | None
    field: str


@dataclass
class Sheet:
    headings: list[str]
    rows: list[Row]
    title: str = ""  # What stands above the header, and any remarks below it.
    name: str = ""  # Such as "sheet Huts", where a file has several.
    crs: str | None = None  # As the file declares it outside the table.
    decimal_mark: str | None = None  # If the file stores numbers as numbers.
    is_layer: bool = False  # Of a GIS file. Then the first column is the geometry, and the rows are no lines.
    is_foreign: bool = False  # Its `kind` was not in the file. Only our own tables have points without a position.
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)

    @property
    def indexes(self) -> range:
        return range(len(self.headings))

    def words(self, index: int) -> set[str]:
        """Those of the column's heading."""
        return set(words(self.headings[index]))

    def column(self, index: int) -> Iterator[str]:
        return (row.cells[index] for row in self.rows)

    def sample(self, index: int) -> list[str]:
        """The first cells that hold something, by which a column is judged."""
        if index not in self._samples:
            known = (cell for cell in self.column(index) if not is_blank(cell))
            self._samples[index] = list(islice(known, _SAMPLE_SIZE))
        return self._samples[index]

    def some(self, index: int, fits: Callable[[str], object]) -> bool:
        return any(map(fits, self.sample(index)))

    def mostly(self, index: int, fits: Callable[[str], object]) -> bool:
        """Whether there is such a column, and at least half of its sample fits."""
        sample = self.sample(index) if index in self.indexes else []
        return bool(sample) and 2 * sum(bool(fits(cell)) for cell in sample) >= len(sample)

    def find(self, *headings: str) -> int | None:
        """The column under the first of these lower-case headings that there is."""
        own = [heading.lower() for heading in self.headings]
        return next((own.index(heading) for heading in headings if heading in own), None)

    def values(self, *headings: str) -> list[str]:
        """The cells of that column, or blanks."""
        index = self.find(*headings)
        return [""] * len(self.rows) if index is None else list(self.column(index))

    def without(self, *headings: str) -> "Sheet":
        """Without the columns that `values` gives. A further column under such a heading stays, and is numbered."""
        dropped = set(map(self.find, headings))
        kept = {
            index: f"{heading} {index + 1}" if heading.lower() in headings else heading
            for index, heading in enumerate(self.headings)
            if index not in dropped
        }
        rows = [Row(line, [cells[index] for index in kept]) for line, cells in self.rows]
        return replace(self, headings=list(kept.values()), rows=rows)

    def extended(self, **columns: list[str]) -> "Sheet":
        added = zip(self.rows, *columns.values(), strict=True)
        rows = [Row(row.line, [*row.cells, *cells]) for row, *cells in added]
        return replace(self, headings=[*self.headings, *columns], rows=rows, is_foreign=True)

    def where(self, row: Row, column: int | None = None) -> Where:
        """For a notice or an error."""
        if column is None and not self.is_layer:
            return {"line": row.line, "field": self.name}
        heading = "" if column is None else self.headings[column]
        parts = [self.name, f"feature {row.line}" if self.is_layer else "", heading]
        return {"line": None if self.is_layer else row.line, "field": ", ".join(filter(None, parts))}
