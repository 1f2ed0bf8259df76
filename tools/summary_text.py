"""The summary of a collection as text: a line for the whole, and a table for each kind."""

from collections.abc import Callable, Iterator
from datetime import datetime
from math import isfinite
from typing import Any

from rich.cells import cell_len

from garmin import Collection
from garmin.overview import summarize

from .console import one_line, printable


def _clock(seconds: float) -> str:
    minutes, second = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}:{second:02}"


# By the last word of a column's name.
_UNITS: dict[str, Callable[[float], str]] = {
    "latitude": "{:.6f}".format,
    "longitude": "{:.6f}".format,
    "altitude": "{:.0f} m".format,
    "radius": "{:.0f} m".format,
    "climb": "{:.0f} m".format,
    "length": lambda metres: f"{metres / 1000:.2f} km" if metres >= 1000 else f"{metres:.0f} m",
    "duration": _clock,
    "rate": "{} bpm".format,
    "calories": "{} kcal".format,
    "energy": "{} kJ".format,
    "weight": "{:.1f} kg".format,
}


def report(name: str, collection: Collection) -> str:
    lines = [f"{one_line(name)}: {collection.summary()}"]
    for kind, rows in summarize(collection).items():
        lines += ["", kind.capitalize(), *_table(rows)]
    return "\n".join(lines)


def _table(rows: list[dict[str, Any]]) -> Iterator[str]:
    """Figures are set to the right, and empty columns left out."""
    columns = []
    for key in rows[0]:
        cells = [_cell(key, row.get(key)) for row in rows]
        if any(cells):
            cells.insert(0, key.replace("_", " ").capitalize())
            width, is_figure = max(map(cell_len, cells)), any(_is_figure(row.get(key)) for row in rows)
            gaps = [" " * (width - cell_len(cell)) for cell in cells]
            columns.append([gap + cell if is_figure else cell + gap for gap, cell in zip(gaps, cells, strict=True)])
    return ("  ".join(["", *cells]).rstrip() for cells in zip(*columns, strict=True))


def _is_figure(value: Any) -> bool:
    return isinstance(value, int | float) and isfinite(value)


def _cell(key: str, value: Any) -> str:
    match value:
        case None:
            return ""
        case datetime():
            return value.isoformat(" ", "seconds").replace("+00:00", "Z")
        case list():
            return ", ".join(_cell(key, item) for item in value)
        case _ if _is_figure(value):
            return _UNITS.get(key.rpartition("_")[2], str)(value)
    return printable(" ".join(str(value).split()))
