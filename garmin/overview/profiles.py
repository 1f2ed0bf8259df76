"""The graphs below the map. Lines follow each other from left to right, each in its colour on the map."""

from collections.abc import Callable, Iterator
from math import isfinite, nan
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..model import TrackPoint, measures
from .scene import Line


class Graph(NamedTuple):
    label: str
    value: Callable[[TrackPoint], float | None]
    filled: bool


_GRAPHS = (
    Graph("Elevation (m)", lambda point: point.altitude, filled=True),
    Graph("Heart rate (bpm)", lambda point: point.heart_rate or None, filled=False),
)


class Profiles:
    def __init__(self, lines: list[Line]) -> None:
        measured = [line for line in lines if any(_has(graph, line) for graph in _GRAPHS)]
        self.lines = [line for line in measured if not line.planned] or measured
        self.graphs = [graph for graph in _GRAPHS if any(_has(graph, line) for line in self.lines)]
        # An indoor session goes nowhere, so it needs a time axis.
        tracks = [line.track for line in self.lines]
        self.by_time = all(map(measures.duration, tracks)) and not all(map(measures.length, tracks))

    def draw(self, panels: list[Axes]) -> None:
        """Fill one panel for each graph."""
        stations = list(self._stations())
        for axes, graph in zip(panels, self.graphs, strict=True):
            curves = [(line, *_curve(graph, along)) for line, along in zip(self.lines, stations, strict=True)]
            known = [value for _, _, values in curves for value in values if isfinite(value)]
            margin = max((max(known) - min(known)) / 8, 2)
            floor = min(known) - margin
            for line, places, values in curves:
                axes.plot(places, values, color=line.color, lw=1.1)
                if graph.filled:
                    axes.fill_between(places, values, floor, color=line.color, alpha=0.15, lw=0)
            axes.set(xlim=(0, stations[-1][-1][0] or 1), ylim=(floor, max(known) + margin), ylabel=graph.label)
            axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
            axes.spines[["top", "right"]].set_visible(False)
            axes.tick_params(length=0, labelbottom=axes is panels[-1])
        panels[-1].set_xlabel("Time (min)" if self.by_time else "Distance (km)")

    def _stations(self) -> Iterator[list[tuple[float, TrackPoint | None]]]:
        """For each line, its points with their places on the axis. None ends a segment."""
        covered = 0.0
        for line in self.lines:
            stations: list[tuple[float, TrackPoint | None]] = []
            for segment in line.track.segments:
                last = None
                for point in segment:
                    is_on_axis = point.time if self.by_time else point.position
                    if is_on_axis:
                        covered += self._between(last or point, point)
                        last = point
                    stations.append((covered, point))
                stations.append((covered, None))
            yield stations

    def _between(self, start: TrackPoint, end: TrackPoint) -> float:
        if self.by_time and start.time and end.time:
            return abs(end.time - start.time).total_seconds() / 60
        return start.position.distance_to(end.position) / 1000 if start.position and end.position else 0


def _has(graph: Graph, line: Line) -> bool:
    return sum(value is not None and isfinite(value) for value in map(graph.value, line.track.points)) > 1


def _curve(graph: Graph, stations: list[tuple[float, TrackPoint | None]]) -> tuple[list[float], list[float]]:
    values = [(place, graph.value(point) if point else nan) for place, point in stations]
    known = [(place, value) for place, value in values if value is not None]
    return [place for place, _ in known], [value for _, value in known]
