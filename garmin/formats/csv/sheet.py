"""A table as headings and rows of text, wherever it came from."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypedDict

UNKNOWN = {"", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "<null>", "none", "unknown", "not recorded"}
_SAMPLE_SIZE = 200


class Row(NamedTuple):
    line: int
    cells: list[str]  # Stripped. In a sheet, as many as there are headings.

    def padded(self, width: int) -> "Row":
        return self if len(self.cells) == width else Row(self.line, (self.cells + [""] * width)[:width])


class Where(TypedDict):
    line: int | None
    field: str | None


@dataclass
class Sheet:
    headings: list[str]
    rows: list[Row]
    title: str = ""  # What stands above the header, and any remarks below it.
    name: str = ""  # Such as "sheet Huts", where a file has several.
    crs: str | None = None  # As the file declares it outside the table.
    mark: str | None = None  # The decimal mark, if the file stores numbers as numbers.
    is_layer: bool = False  # Of a GIS file. Then the first column is the geometry, and the rows are no lines.
    is_recast: bool = False  # From another program's columns. Only our own tables have points without a position.
    _samples: dict[int, list[str]] = field(default_factory=dict, init=False)

    def column(self, index: int) -> Iterator[str]:
        return (row.cells[index] for row in self.rows)

    def sample(self, index: int) -> list[str]:
        """The first cells that hold something, by which a column is judged."""
        if index not in self._samples:
            known = (cell for cell in self.column(index) if cell.lower() not in UNKNOWN)
            self._samples[index] = list(islice(known, _SAMPLE_SIZE))
        return self._samples[index]

    def find(self, *headings: str) -> int | None:
        """The column under the first of these lower-case headings that there is."""
        own = [heading.lower() for heading in self.headings]
        return next((own.index(heading) for heading in headings if heading in own), None)

    def values(self, *headings: str) -> list[str]:
        """The cells of that column, or blanks."""
        index = self.find(*headings)
        return [""] * len(self.rows) if index is None else list(self.column(index))

    def without(self, *headings: str) -> "Sheet":
        kept = [index for index, heading in enumerate(self.headings) if heading.lower() not in headings]
        rows = [Row(line, [cells[index] for index in kept]) for line, cells in self.rows]
        return replace(self, headings=[self.headings[index] for index in kept], rows=rows)

    def extended(self, **columns: list[str]) -> "Sheet":
        added = zip(self.rows, *columns.values(), strict=True)
        rows = [Row(row.line, [*row.cells, *cells]) for row, *cells in added]
        return replace(self, headings=[*self.headings, *columns], rows=rows, is_recast=True)

    def where(self, row: Row, column: int | None = None) -> Where:
        """For a notice or an error."""
        if column is None and not self.is_layer:
            return {"line": row.line, "field": self.name or None}
        heading = "" if column is None else self.headings[column]
        parts = [self.name, f"feature {row.line}" if self.is_layer else "", heading]
        return {"line": None if self.is_layer else row.line, "field": ", ".join(filter(None, parts)) or None}
