"""The map: north up, and a metre as long eastward as northward at its middle latitude."""

from itertools import pairwise
from math import cos, floor, log10, nan, radians

from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Bbox
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar  # type: ignore[import-untyped]

from ..model.position import METRES_PER_DEGREE, Position
from .scene import INK, Line, Place, Scene, legible

WIDTH = 7.0  # Inches.
_MIN_HEIGHT, _MAX_HEIGHT = 3.2, 6.0
_MARGIN = 1.2  # The map is so many times as large as what it shows.
_SMALLEST_SPAN = 0.0005  # Degrees of latitude: about 55 m.
_MOST_LABELS_TRIED = 400
_LABEL_SIDES = ((5, 3, "left", "bottom"), (-5, 3, "right", "bottom"), (5, -3, "left", "top"), (-5, -3, "right", "top"))


class MapPanel:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        latitudes, longitudes = (sorted(values) for values in zip(*scene.positions, strict=True))
        # The map leaves out the widest stretch of empty longitudes, so a trip across 180° stays in one piece.
        gaps = pairwise([longitudes[-1] - 360, *longitudes])
        gap_start, self.west = max(gaps, key=lambda gap: gap[1] - gap[0])
        east = gap_start + 360
        self.middle = Position((latitudes[0] + latitudes[-1]) / 2, (self.west + east) / 2)
        self.shrink = max(cos(radians(self.middle.latitude)), 0.01)  # Of a degree of longitude, against latitude.

        across = max((east - self.west) * self.shrink, _SMALLEST_SPAN) * _MARGIN
        up = max(latitudes[-1] - latitudes[0], _SMALLEST_SPAN) * _MARGIN
        self.height = min(max(WIDTH * up / across, _MIN_HEIGHT), _MAX_HEIGHT)
        self.degrees_per_inch = max(across / WIDTH, up / self.height)

    def draw(self, axes: Axes) -> None:
        """Fill axes of WIDTH by `height` inches."""
        self._draw_frame(axes)
        for line in self.scene.lines:
            self._draw_line(axes, line)
        for on_line, size, fill, edge in ((True, 3.5, "white", INK), (False, 5, INK, "white")):
            if spots := [self._spot(place.position) for place in self.scene.places if place.on_line == on_line]:
                axes.plot(*zip(*spots, strict=True), "o", ms=size, mfc=fill, mec=edge, mew=0.7, zorder=4)
        taken = [self._draw_scale(axes)]
        for place in [place for place in self.scene.places if place.name][:_MOST_LABELS_TRIED]:
            self._draw_label(axes, place, taken)

    def _spot(self, position: Position) -> tuple[float, float]:
        return position.longitude + (360 if position.longitude < self.west else 0), position.latitude

    def _draw_frame(self, axes: Axes) -> None:
        half_across = self.degrees_per_inch * WIDTH / 2 / self.shrink
        half_up = self.degrees_per_inch * self.height / 2
        axes.set_xlim(self.middle.longitude - half_across, self.middle.longitude + half_across)
        axes.set_ylim(self.middle.latitude - half_up, self.middle.latitude + half_up)
        axes.set_facecolor("#f8f9fa")
        axes.tick_params(length=0)
        axes.xaxis.set_major_formatter(lambda east, _: _degrees((east + 180) % 360 - 180, "E", "W"))
        axes.yaxis.set_major_formatter(lambda north, _: _degrees(north, "N", "S") if abs(north) <= 90 else "")
        for axis in axes.xaxis, axes.yaxis:
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))

    def _draw_line(self, axes: Axes, line: Line) -> None:
        pieces = [[self._spot(p.position) for p in segment if p.position] for segment in line.track.segments]
        pieces = [piece for piece in pieces if piece]
        if not pieces:
            return
        # NaN breaks the line between two segments.
        east, north = zip(*(spot for piece in pieces for spot in (*piece, (nan, nan))), strict=True)
        axes.plot(east, north, "--" if line.planned else "-", color=line.color, lw=1.2 if line.planned else 1.7)
        if lone := [piece[0] for piece in pieces if len(piece) == 1]:
            axes.plot(*zip(*lone, strict=True), ".", color=line.color)
        if not line.planned:
            axes.plot(*pieces[-1][-1], "s", ms=6, mfc=line.color, mec="white", zorder=3)
            axes.plot(*pieces[0][0], "o", ms=6, mfc="white", mec=line.color, mew=1.7, zorder=3)

    def _draw_scale(self, axes: Axes) -> Bbox:
        room = self.degrees_per_inch * METRES_PER_DEGREE * WIDTH / 4
        power = 10 ** floor(log10(room))
        metres = max(length for length in (power, 2 * power, 5 * power) if length <= room)
        bar = AnchoredSizeBar(
            axes.transData,
            metres / METRES_PER_DEGREE / self.shrink,
            f"{metres // 1000} km" if metres >= 1000 else f"{metres} m",
            "lower left",
            borderpad=0.8,
            sep=3,
            frameon=False,
            label_top=True,
            color=INK,
            size_vertical=self.degrees_per_inch / 50,
            fontproperties=FontProperties(size=8),
        )
        extent: Bbox = axes.add_artist(bar).get_window_extent()
        return extent

    def _draw_label(self, axes: Axes, place: Place, taken: list[Bbox]) -> None:
        """Put the name on the first side where it fits. In a crowd it is left out, as on any map."""
        halo = [withStroke(linewidth=2.2, foreground="white")]
        name, spot = legible(place.name, 28), self._spot(place.position)
        for right, up, across, upright in _LABEL_SIDES:
            label = axes.annotate(name, spot, (right, up), textcoords="offset points", ha=across, va=upright)
            label.set(fontsize=7.5, path_effects=halo, zorder=5)
            box = label.get_window_extent().padded(2)
            if all(axes.bbox.contains(*corner) for corner in box.corners()) and not box.count_overlaps(taken):
                taken.append(box)
                return
            label.remove()


def _degrees(value: float, positive: str, negative: str) -> str:
    size = round(abs(float(value)), 6)
    number = f"{size:.6f}".rstrip("0").rstrip(".")
    if size in (0, 180):
        return f"{number}°"
    return f"{number}°{negative if value < 0 else positive}"
