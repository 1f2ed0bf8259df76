"""Speed and course, which differ on every track point of a phone's or a logger's file.

Their text is kept beside the point's other elements, which have an empty element in its place. Those are then the same
from point to point, so they are parsed, stored and formatted only once. "Figures" here are these two numbers, as text.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from sys import intern
from typing import Any, NamedTuple, TypeAlias

from ...errors import DataError
from ...model.navigation import Extras
from ..common.values import quoted
from .nodes import Node, children

Figures: TypeAlias = tuple[str, ...]
"""The text for each of NAMES, or "" if the point lacks it."""

NAMES = ("speed", "course")
RUN_LENGTH = 256  # An index up to here fits in a byte, and Python shares such integers.

_FIGURE = r"(?:[0-9]{1,2}+|[0-2][0-9][0-9]|3[0-5][0-9])(?:\.[0-9]++|)"  # Under 360, and so valid as either.
_IS_FIGURE = re.compile(_FIGURE).fullmatch
_IN_XML = {name: re.compile(rf"{name}>({_FIGURE})</") for name in NAMES}
_ZERO = {name: f"{name}>0</" for name in NAMES}


class Run(NamedTuple):
    """Consecutive points. Most have the same elements as some other."""

    shapes: list[list[Node]]  # The different elements.
    shape_indexes: bytes  # One for each point.
    columns: tuple[str, ...]  # For each of NAMES, the figures of all points, with commas between them.


class PackedExtras(Mapping[str, Any]):
    """The extras of a point with figures, in a tenth of the memory that two dicts and their strings take."""

    __slots__ = ("index", "run")
    __iter__ = staticmethod(("gpx",).__iter__)

    def __init__(self, run: Run, index: int) -> None:
        self.run, self.index = run, index

    def parts(self) -> tuple[list[Node], Figures]:
        shapes, shape_indexes, columns = self.run
        return shapes[shape_indexes[self.index]], _rows(columns)[self.index]

    def __getitem__(self, key: str) -> dict[str, Any]:
        return {"gpx": _gpx_extras(*self.parts())}[key]

    def __len__(self) -> int:
        return 1


@lru_cache(maxsize=4)
def _rows(columns: tuple[str, ...]) -> list[Figures]:
    return list(zip(*(column.split(",") for column in columns), strict=True))


def _gpx_extras(elements: list[Node], figures: Figures) -> dict[str, Any]:
    return {"elements": elements} | {name: text for name, text in zip(NAMES, figures, strict=True) if text}


def move_out(kept: dict[str, Any]) -> None:
    """Move the figures out of a point's elements, and beside them."""
    for name in NAMES:
        match list(_named(kept["elements"], name)):
            case [[_, _, str(text)] as node] if _IS_FIGURE(text):
                kept[name] = node.pop()


def put_back(elements: list[Node], figures: Figures) -> None:
    for name, text in zip(NAMES, figures, strict=True):
        if text:
            for node in _named(elements, name):
                node[2:] = [text]


def figures_in(kept: dict[str, Any]) -> Figures:
    """Extras can be edited, so this checks them."""
    for name in NAMES:
        if name in kept and not (type(kept[name]) is str and _IS_FIGURE(kept[name])):
            raise DataError(f"The GPX extras hold the {name} {quoted(kept[name])}, which is not text like '12.5'.")
    return tuple([kept.get(name, "") for name in NAMES])


def zeroed(contents: Sequence[str]) -> tuple[Sequence[str], tuple[str, ...]]:
    """The content of each point with a 0 for each figure; and if there are figures, their columns as in a Run."""
    xml, found = "\0".join(contents), {}
    for name, pattern in _IN_XML.items():
        pieces = pattern.split(xml) if name in xml else [xml]
        xml, found[name] = _ZERO[name].join(pieces[::2]), pieces[1::2]
    if not any(found.values()):
        return contents, ()
    if len(shapes := xml.split("\0")) != len(contents):
        raise ValueError("there is a null character")
    return shapes, tuple(_column(found[name], shapes, _ZERO[name]) for name in NAMES)


def _column(figures: list[str], shapes: list[str], zero: str) -> str:
    if not figures:
        return intern("," * (len(shapes) - 1))
    if len(figures) == len(shapes):
        return ",".join(figures)
    remaining = iter(figures)
    return ",".join(next(remaining) if zero in shape else "" for shape in shapes)


def check_zeros(shape: str, extras: Extras | None) -> None:
    """Raise a ValueError unless each 0 that `zeroed` has put in this content was a figure, and the only one."""
    for name in NAMES:
        if _ZERO[name] in shape and not (shape.count(name) == 2 and extras and extras["gpx"].get(name) == "0"):
            raise ValueError(f"this {name} is not a figure")
        if _ZERO[name] not in shape and extras and name in extras["gpx"]:
            raise ValueError(f"this {name} is spelt in an unusual way")


def with_figures(zeros: list[Extras | None], indexes: bytes, columns: tuple[str, ...], *, compact: bool) -> list[Any]:
    """The extras of each point, from the different extras that were parsed with zeros, and its index among those."""
    run = Run([extras["gpx"]["elements"] if extras else [] for extras in zeros], indexes, columns)
    has_figures = [bool(extras and any(figures_in(extras["gpx"]))) for extras in zeros]
    if compact:
        return [PackedExtras(run, place) if has_figures[index] else zeros[index] for place, index in enumerate(indexes)]
    return [
        {"gpx": _gpx_extras(run.shapes[index], figures)} if has_figures[index] else zeros[index]
        for index, figures in zip(indexes, _rows(columns), strict=True)
    ]


def _named(elements: list[Node], name: str) -> Iterator[Node]:
    for node in elements:
        if node[0].rpartition(":")[2] == name:
            yield node
        yield from _named(children(node), name)
