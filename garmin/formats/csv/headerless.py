"""The rows of location-visualizer's two kinds of CSV, which have no header and begin with a time."""

import io
import re
from collections.abc import Iterator
from itertools import dropwhile

from ..common.source import Source
from .sheet import Row
from .syntax import SEPARATORS, split_rows


def rows(source: Source, width: int) -> Iterator[Row]:
    """Rows of this many cells. What a spreadsheet adds is passed over: a title or header, empty rows and columns."""
    text = source.text()
    after_time = re.search(rf":\d\d[^\n{SEPARATORS}]*([{SEPARATORS}])", text)
    records = split_rows(io.StringIO(text, newline="").readlines(), 0, after_time[1] if after_time else ",", source)
    filled = [row for row in records if any(row.cells)]
    data = list(dropwhile(lambda row: not any(cell[:1].isdigit() for cell in row.cells), filled))
    if not data:
        raise source.error("no row begins with a time like 2024-05-31T17:05:00Z")
    for line, cells in data:
        if len(cells) < width and line == data[-1].line and not text.endswith(("\n", "\r")):
            source.damaged(f"the last row has {len(cells)} of {width} fields", line=line)
        elif len(cells) < width:
            source.skip("a row", f"it has {len(cells)} of {width} fields", line=line)
        elif any(cells[width:]):
            source.skip("a row", f"it has more than {width} fields. Put quotes around a decimal comma", line=line)
        else:
            yield Row(line, cells[:width])
