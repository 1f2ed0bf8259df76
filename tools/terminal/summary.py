"""The summary of a collection as text: a line for the whole, and a table for each kind."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import accumulate
from math import isfinite
from typing import Any

from rich.cells import cell_len, chop_cells

from garmin import Collection
from garmin.overview import summarize

from .console import one_line, printable
from .measures import Measures

WIDTH = 80
_GAP = "  "
_WIDEST_CELL = 25  # A time with its zone. Longer text leaves its column for a line of its own.
_SHORT_HEADINGS = {"heart_rate": "Pulse", "duration": "Time", "calories": "Energy", "segments": "Parts"}


def summary_text(name: str, collection: Collection, measures: Measures, width: int = WIDTH) -> str:
    lines = list(_wrapped(printable(f"{one_line(name)}: {collection.summary()}").split(" "), " ", "", width))
    for kind, rows in summarize(collection).items():
        lines += ["", kind.capitalize(), *_table(rows, measures, width)]
    return "\n".join(lines)


@dataclass
class _Column:
    key: str
    cells: list[str]
    is_figure: bool
    has_short_heading: bool = False

    def __post_init__(self) -> None:
        self.widest = max((size for size in map(cell_len, self.cells) if size <= _WIDEST_CELL), default=0)

    @property
    def title(self) -> str:
        return self.key.replace("_", " ").capitalize()

    @property
    def heading(self) -> str:
        return _SHORT_HEADINGS.get(self.key, self.title) if self.has_short_heading else self.title

    @property
    def width(self) -> int:
        return max(self.widest, len(self.heading))

    def padded(self, text: str) -> str:
        """Figures are set to the right. Text that is too long is left out."""
        text = text if cell_len(text) <= self.width else ""
        gap = " " * (self.width - cell_len(text))
        return _GAP + (gap + text if self.is_figure else text + gap)


def _table(rows: list[dict[str, Any]], measures: Measures, width: int) -> Iterator[str]:
    """Empty columns are left out. What does not fit in a row goes on a line below it, and a long name above."""
    columns = []
    for key in rows[0]:
        cells = [_cell(key, row.get(key), measures) for row in rows]
        if any(cells):
            columns.append(_Column(key, cells, any(_is_figure(row.get(key)) for row in rows)))
    shown = _fitting(columns, width)
    yield "".join(column.padded(column.heading) for column in shown).rstrip()
    for number in range(len(rows)):
        notes = []
        for place, column in enumerate([*shown, *columns[len(shown) :]]):
            cell = column.cells[number]
            if cell_len(cell) > column.width and column.key == "name":
                yield from _wrapped(cell.split(" "), " ", _GAP, width)
            elif cell and (place >= len(shown) or cell_len(cell) > column.width):
                notes.append(f"{column.title}: {cell}")
        if line := "".join(column.padded(column.cells[number]) for column in shown).rstrip():
            yield line
        yield from _wrapped(notes, _GAP, _GAP * 2, width)


def _fitting(columns: list[_Column], width: int) -> list[_Column]:
    """The first columns, as many as fit. They get short headings if that makes room for more."""

    def fitting(candidates: list[_Column]) -> list[_Column]:
        ends = accumulate(len(_GAP) + column.width for column in candidates)
        return [column for column, end in zip(candidates, ends, strict=True) if end <= width]

    return max(fitting(columns), fitting([replace(column, has_short_heading=True) for column in columns]), key=len)


def _wrapped(words: Iterable[str], between: str, indent: str, width: int) -> Iterator[str]:
    """Unlike `textwrap`, this allows for letters that are two cells wide."""
    room, line = width - len(indent), ""
    for piece in (piece for word in words for piece in chop_cells(word, room)):
        if line and cell_len(line + between + piece) > room:
            yield indent + line
            line = ""
        line = line + between + piece if line else piece
    if line:
        yield indent + line


def _is_figure(value: Any) -> bool:
    return isinstance(value, int | float) and isfinite(value)


def _cell(key: str, value: Any, measures: Measures) -> str:
    match value:
        case None:
            return ""
        case datetime():
            return measures.time(value)
        case list():
            return ", ".join(_cell(key, item, measures) for item in value)
        case _ if _is_figure(value):
            return measures.figure(key, value)
    return printable(" ".join(str(value).split()))
