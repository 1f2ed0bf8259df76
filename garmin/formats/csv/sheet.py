"""Finding the table in a CSV file: its separator, its header and its rows."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ..common.source import Source
from .columns import identify

SEPARATORS = ",;\t|"
_HEADER_WITHIN = 50  # Lines.


class Row(NamedTuple):
    line: int
    cells: list[str]  # Stripped, and as many as there are headings.


class Sheet(NamedTuple):
    headings: list[str]
    columns: dict[str, int]  # Where the known ones are.
    rows: list[Row]

    def column(self, *names: str) -> Iterator[str]:
        return (row.cells[self.columns[name]] for name in names if name in self.columns for row in self.rows)


def read_sheet(source: Source) -> Sheet:
    lines = io.StringIO(source.text(), newline="").readlines()
    start, separator, headings = _find_header(lines, source)
    rows = []
    for line, cells in split_rows(lines, start + 1, separator, source):
        if any(cells[len(headings) :]):
            problem = f"it has {len(cells)} cells under {len(headings)} headings. Put quotes around a value with a"
            raise source.error(f"{problem} {separator!r} in it", line=line)
        is_remark = cells and cells[0].startswith("#") and not any(cells[1:])
        if any(cells) and not is_remark and cells != headings:
            rows.append(Row(line, (cells + [""] * len(headings))[: len(headings)]))
    return Sheet(headings, identify(headings), rows)


def _find_header(lines: list[str], source: Source) -> tuple[int, str, list[str]]:
    for index, line in enumerate(lines[:_HEADER_WITHIN]):
        for separator in SEPARATORS:
            with suppress(csv.Error):
                headings = [
                    cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
                ]
                known = identify(headings).keys()
                if known >= {"latitude", "longitude"} or ("kind" in known and known & {"duration", "landings"}):
                    return index, separator, headings
    raise source.error(
        "no row names a latitude and a longitude column. Add a header like name,latitude,longitude, "
        "or give --from if this is another format"
    )


def split_rows(lines: list[str], start: int, separator: str, source: Source) -> Iterator[Row]:
    """Strictly, since a quote that is left open would swallow the rows after it."""
    # Blanks after a closing quote are the one slip that is safe to mend.
    padding = re.compile(rf'(?<=[^"]")[ ]+(?=[{separator}\r\n]|$)')
    mended = (padding.sub("", line) if line.count('"') % 2 == 0 else line for line in islice(lines, start, None))
    reader = csv.reader(mended, delimiter=separator, skipinitialspace=True, strict=True)
    line = start + 1
    try:
        for cells in reader:
            yield Row(line, [cell.strip() for cell in cells])
            line = start + 1 + reader.line_num
    except csv.Error as error:
        raise source.error(f"a quote is not closed, or stands in the wrong place ({error})", line=line) from error
