"""Speed and course, which differ on every track point of a phone's or a logger's file.

Their text is kept beside the point's other elements, which have an empty element in its place. Those are then the same
from point to point, so they are parsed, stored and spelt only once.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias, cast

from ...errors import DataError
from ...model import TrackPoint
from ...model.navigation import Extras
from ..common.values import quoted
from .nodes import Node, children

Figures: TypeAlias = tuple[str, ...]
"""The text for each of NAMES, or "" if the point lacks it."""

NAMES = ("speed", "course")
RUN_LENGTH = 256  # Python shares the integers up to here, so a point's index in its run takes no memory.

_FIGURE = r"(?:3[0-5][0-9]|[0-2]?[0-9]?[0-9])(?:\.[0-9]++)?"  # Under 360, and so valid as either.
_IS_FIGURE = re.compile(_FIGURE).fullmatch
_IN_XML = {name: re.compile(rf"{name}>({_FIGURE})</") for name in NAMES}
_ZERO = {name: f"{name}>0</" for name in NAMES}


class Run(NamedTuple):
    """Consecutive points."""

    elements: list[list[Node]]
    figures: str  # A line for each point, with commas in it.


class PackedExtras(Mapping[str, Any]):
    """The extras of a point with figures, in a tenth of the memory that two dicts and their strings take."""

    __slots__ = ("index", "run")

    def __init__(self, run: Run, index: int) -> None:
        self.run, self.index = run, index

    def parts(self) -> tuple[list[Node], Figures]:
        elements, figures = self.run
        return elements[self.index], _rows(figures)[self.index]

    def __getitem__(self, key: str) -> dict[str, Any]:
        return {"gpx": _kept(*self.parts())}[key]

    def __iter__(self) -> Iterator[str]:
        return iter(("gpx",))

    def __len__(self) -> int:
        return 1


@lru_cache(maxsize=4)
def _rows(figures: str) -> list[Figures]:
    cells = iter(figures.replace("\n", ",").split(","))
    return list(zip(*[cells] * len(NAMES), strict=True))


def _kept(elements: list[Node], figures: Figures) -> dict[str, Any]:
    return {"elements": elements} | {name: text for name, text in zip(NAMES, figures, strict=True) if text}


def lift(kept: dict[str, Any]) -> None:
    """Move the figures out of a point's elements, and beside them."""
    for name in NAMES:
        match list(_named(kept["elements"], name)):
            case [[_, _, str(text)] as node] if _IS_FIGURE(text):
                kept[name] = node.pop()


def put_back(elements: list[Node], figures: Figures) -> None:
    for name, text in zip(NAMES, figures, strict=True):
        for node in _named(elements, name) if text else ():
            node[2:] = [text]


def figures_in(kept: dict[str, Any]) -> Figures:
    """Extras can be edited, so this checks them."""
    for name in NAMES:
        if name in kept and not (type(kept[name]) is str and _IS_FIGURE(kept[name])):
            raise DataError(f"The GPX extras hold the {name} {quoted(kept[name])}, which is not text like '12.5'.")
    return tuple([kept.get(name, "") for name in NAMES])


def zeroed(contents: Sequence[str]) -> tuple[Sequence[str], dict[str, list[str]]]:
    """The content of each point with a 0 for each figure, and a column for each of the figures that occur."""
    xml, found = "\0".join(contents), {}
    for name, pattern in _IN_XML.items():
        if len(pieces := pattern.split(xml)) > 1:
            xml, found[name] = _ZERO[name].join(pieces[::2]), iter(pieces[1::2])
    if not found:
        return contents, {}
    if len(shapes := xml.split("\0")) != len(contents):
        raise ValueError("there is a null character")
    return shapes, {name: [next(found[name]) if _ZERO[name] in shape else "" for shape in shapes] for name in found}


def check_lifted(shape: str, extras: Extras | None) -> None:
    """Raise a ValueError unless each 0 that `zeroed` has put in this content was a figure, and the only one."""
    for name in NAMES:
        if _ZERO[name] in shape and not (shape.count(name) == 2 and extras and extras["gpx"].get(name) == "0"):
            raise ValueError(f"this {name} is not a figure")
        if _ZERO[name] not in shape and extras and name in extras["gpx"]:
            raise ValueError(f"this {name} is spelt in an unusual way")


def attach(points: list[TrackPoint], columns: dict[str, list[str]], *, compact: bool) -> None:
    """Give their own figures to points whose extras were parsed with zeros."""
    rows = list(zip(*(columns.get(name, [""] * len(points)) for name in NAMES), strict=True))
    elements: list[list[Node]] = [point.extras["gpx"]["elements"] if point.extras else [] for point in points]
    run = Run(elements, "\n".join(map(",".join, rows)))
    for index, point in enumerate(points):
        if any(rows[index]):
            extras = PackedExtras(run, index) if compact else {"gpx": _kept(elements[index], rows[index])}
            point.extras = cast(Extras, extras)


def _named(elements: list[Node], name: str) -> Iterator[Node]:
    for node in elements:
        if node[0].rpartition(":")[2] == name:
            yield node
        yield from _named(children(node), name)
