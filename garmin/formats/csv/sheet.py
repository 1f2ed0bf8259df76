"""A table as headings and rows of text, wherever it came from, and the splitting of CSV text into rows."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple, TypedDict

from ..common.source import Source

SEPARATORS = ",;\t|"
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


def split_rows(lines: list[str], start: int, separator: str, source: Source) -> Iterator[Row]:
    """Strictly, since a quote that is left open would swallow the rows after it."""
    # Blanks after a closing quote are mended without a word.
    padding = re.compile(rf'(?<=[^"]")[ ]+(?=[{separator}\r\n]|$)')
    line = start + 1
    while line <= len(lines):
        rest = map(lines.__getitem__, range(line - 1, len(lines)))
        mended = (padding.sub("", text) if text.count('"') % 2 == 0 else text for text in rest)
        reader, first = csv.reader(mended, delimiter=separator, skipinitialspace=True, strict=True), line
        try:
            for cells in reader:
                yield Row(line, [cell.strip() for cell in cells])
                line = first + reader.line_num
        except csv.Error as error:
            if "field limit" in str(error) and _is_closed(lines, line, separator):
                problem = f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
                raise source.error(problem, line=line) from error
            if loose := _split_loosely(lines[line - 1].strip("\r\n"), separator):
                source.repaired("took the quotes inside a quoted cell as part of its text", line=line)
                yield Row(line, loose)
            else:
                source.damaged("a quote is not closed", line=line)
            line += 1


def _is_closed(lines: list[str], line: int, separator: str) -> bool:
    """Whether the cells of the row that begins on this line have proper ends, however long they are."""
    cell = rf'(?: *+"(?:[^"]++|"")*+" *+|(?! *")[^{separator}\r\n]*+)'
    return bool(re.match(rf"{cell}(?:[{separator}]{cell})*+(?:[\r\n]|\Z)", "".join(lines[line - 1 :])))


def _split_loosely(text: str, separator: str) -> list[str] | None:
    """For programs that do not double the quotes in a cell, as in "47°15'00"N"."""
    cell = re.compile(rf' *+(?:"(.*?)" *|(?!")([^{separator}]*))[{separator}]')
    cells, start = [], 0
    while start <= len(text):
        if not (match := cell.match(text + separator, start)):
            return None
        cells.append((match[1] or match[2] or "").strip())
        start = match.end()
    # An odd quote before a later quoted cell is one that was left open.
    return None if any(re.search(rf'[{separator}] *"', cell) for cell in cells) else cells
