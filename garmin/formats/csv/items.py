"""Turning the rows of a sheet into the model. A row is a waypoint unless its `kind` or its geometry says otherwise."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from ...messages import Message, Remedy
from ...model import Collection, Route, Track, TrackPoint, Waypoint
from ...model.geo import Vertex
from ..common.features import SAME_HEIGHT, Figure, follow
from ..common.source import Source
from ..common.values import quoted
from . import unused_columns
from .fields import Fields
from .model_columns import ROW_CLASSES
from .position.angles import CellError
from .position.reader import Place, PositionReader
from .sheet import Row, Sheet


def read_sheet(source: Source, sheet: Sheet, owner: str) -> Collection:
    """`owner` is the format under whose name the other columns go into the extras."""
    return _ItemReader(source, sheet, owner).read()


class _ItemReader:
    def __init__(self, source: Source, sheet: Sheet, owner: str) -> None:
        self.source, self.sheet = source, sheet
        self.positions = PositionReader(source, sheet)
        self.fields = Fields(source, sheet, owner, self.positions.columns)
        self.collection = Collection()
        self.has_heights = True
        self.lines: dict[tuple[str, ...], Route | Track] = {}
        self.segments: dict[tuple[str, ...], list[TrackPoint]] = {}

    def read(self) -> Collection:
        placed: Iterable[tuple[Row, Place]] = filter(None, map(self.placed, self.sheet.rows))
        if self.sheet.is_layer:  # One that is "3D" only in name has zeros throughout.
            placed = list(placed)
            lines = (line for _, place in placed for figure in place.figures for line in figure.lines)
            self.has_heights = any(vertex.altitude for line in lines for vertex in line)
        for row, place in placed:
            self.add(row, place)
        self.positions.sum_up()
        waypoints = self.collection.waypoints
        has_names = "name" in self.fields.columns or not waypoints
        unused_columns.report(self.source, self.sheet, self.fields.unused, has_names=has_names)
        if self.positions.has_whole_degrees:
            unused_columns.report_minutes(self.source, self.sheet, self.fields.unused)
        if self.positions.systems.used and not self.sheet.is_layer:
            unused_columns.report_datums(self.source, self.sheet, self.positions.systems.used)
        if _is_a_log(waypoints):
            start = f"these {len(waypoints)} rows have no names, and their times rise. They were read as waypoints; "
            advice = Message(start, Remedy("edit", "as", "tracks"), f" reads one track of {len(waypoints)} points")
            self.source.notice(advice, field=self.sheet.name)
        return self.collection

    def kind(self, row: Row) -> str | None:
        kind = self.fields.cell(row, "kind").lower()
        return kind if kind in ROW_CLASSES else None

    def placed(self, row: Row) -> tuple[Row, Place] | None:
        """The row with its place, or None if it is skipped."""
        kind = self.kind(row)
        if kind in ("lap", "flight") or (
            kind == "track" and not self.sheet.is_foreign and self.positions.is_blank(row)
        ):
            return row, Place([], [])
        try:
            return row, self.positions.read(row)
        except (ValueError, OverflowError) as error:
            noun = "feature" if self.sheet.is_layer else "waypoint"
            if kind in ("route", "track"):
                noun = f"{kind} point"
            item = f"the {noun} {quoted(name)}" if (name := self.fields.cell(row, "name")) else f"a {noun}"
            column = error.column if isinstance(error, CellError) else None
            self.source.skip(item, error, **self.sheet.where(row, column))
            return None

    def add(self, row: Row, place: Place) -> None:
        kind = self.kind(row)
        if kind in ("lap", "flight"):
            cls = ROW_CLASSES[kind]
            self.collection.items(f"{kind}s").append(cls(**self.fields.read(cls, row, [], grouped=True)))
        elif not place.figures:
            self.add_point(row, place, None)
        for figure in place.figures:
            if figure.is_points:
                for vertex in figure.lines[0]:
                    self.add_point(row, place, vertex)
            else:
                self.add_line(row, place, figure)

    def add_point(self, row: Row, place: Place, vertex: Vertex | None) -> None:
        kind = self.kind(row)
        cls = ROW_CLASSES[kind or "waypoint"]
        values = {"name": ""} | self.fields.read(cls, row, place.columns, grouped=bool(kind))
        if vertex and vertex.altitude is not None and self.has_heights:
            self.take_height(values, row, vertex.altitude)
        point = cls(position=vertex.position if vertex else None, **values)
        if kind in ("route", "track"):
            self.points_of_line(kind, row).append(point)
        else:
            self.collection.waypoints.append(point)

    def points_of_line(self, kind: str, row: Row) -> list[Any]:
        """Those of the route, or the track's segment, that the row names. Its first row creates it."""
        number, name, segment = (self.fields.cell(row, column) for column in ("line", "line_name", "segment"))
        key = (kind, number, name)
        if key not in self.lines:
            self.lines[key] = Route(name) if kind == "route" else Track(name)
            self.collection.items(f"{kind}s").append(self.lines[key])
        line = self.lines[key]
        if isinstance(line, Route):
            return line.points
        if (*key, segment) not in self.segments:
            self.segments[*key, segment] = []
            line.segments.append(self.segments[*key, segment])
        return self.segments[*key, segment]

    def take_height(self, values: dict[str, Any], row: Row, height: float) -> None:
        """The geometry's goes before a column's, unless it is 0."""
        other = values.get("altitude")
        if other is not None and height and abs(other - height) > SAME_HEIGHT:
            index = self.fields.columns["altitude"]
            self.fields.unused.add(index)
            others = values.setdefault("extras", {}).setdefault(self.fields.owner, {})
            others[self.fields.title(index)] = row.cells[index]
        if other is None or height:
            values["altitude"] = height

    def add_line(self, row: Row, place: Place, figure: Figure) -> None:
        kind = self.kind(row)
        lines = [[vertex if self.has_heights else Vertex(vertex.position) for vertex in line] for line in figure.lines]
        if kind == "route":
            route = Route(**self.fields.read(Route, row, place.columns, grouped=True))
            self.collection.routes.append(follow(route, [vertex for line in lines for vertex in line]))
        else:
            segments = [[TrackPoint(position, None, altitude) for position, altitude in line] for line in lines]
            values = self.fields.read(Track, row, place.columns, grouped=bool(kind))
            self.collection.tracks.append(Track(segments=segments, **values))


def _is_a_log(waypoints: list[Waypoint]) -> bool:
    """A logger may number its rows, and may write two in one second."""
    times = [waypoint.time for waypoint in waypoints if waypoint.time]
    is_nameless = all(not waypoint.name or waypoint.name.isdigit() for waypoint in waypoints)
    is_timed = len(times) == len(waypoints) > 1 and times[0] < times[-1]
    return is_nameless and is_timed and all(earlier <= later for earlier, later in pairwise(times))
