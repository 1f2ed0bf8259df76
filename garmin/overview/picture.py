"""The page: a title, the map, the graphs and a legend. It is laid out in inches, so the map's scale is exact."""

import logging
from math import ceil
from pathlib import Path
from textwrap import wrap
from typing import Any

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from .. import storage
from ..errors import DataError
from ..model import Collection, measures
from .map_panel import WIDTH, MapPanel
from .profiles import Profiles
from .scene import FAINT, FONT, INK, Line, legible, scene_of

log = logging.getLogger(__name__)

_GREY = "#57606a"
_STYLE: dict[str, Any] = {
    "font.family": FONT,
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,  # A name may have dollar signs.
    "axes.edgecolor": "#aab1b9",
    "axes.labelcolor": _GREY,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "xtick.color": _GREY,
    "ytick.color": _GREY,
    "agg.path.chunksize": 10_000,
}
_DPI = 150
_LEFT, _RIGHT, _HEAD, _FOOT = 0.85, 0.35, 0.7, 0.2  # The margins.
_TITLE, _CAPTION = 0.35, 0.56  # From the top.
_GAP, _GRAPH, _LEGEND_ROW = 0.3, 1.1, 0.19  # Heights.
_LEGEND_COLUMNS, _MOST_IN_LEGEND = 4, 8
_REMARK_WIDTH, _WARNING = 110, "#9a3412"  # Letters in a row, and their colour.


def save_picture(collection: Collection, path: Path, kind: storage.FileKind, title: str) -> None:
    with style.context(["default", _STYLE]):
        figure = compose(collection, title)
        with storage.writing(path, kind) as stream:
            figure.savefig(stream, format=path.suffix[1:].lower())


def compose(collection: Collection, title: str) -> Figure:
    scene = scene_of(collection)
    if scene.outside:
        log.warning("%s", scene.outside)
    map_panel = MapPanel(scene) if scene.positions else None
    profiles = Profiles(scene.lines)
    heights = [_GRAPH for _ in profiles.graphs]
    if map_panel:
        heights.insert(0, map_panel.height)
    if not heights:
        raise DataError("There is nothing to draw: the data has no positions, elevations or heart rates.")
    # With more lines than colours, a legend would not tell them apart.
    named = scene.lines if 1 < len(scene.lines) <= _MOST_IN_LEGEND else []
    remarks = wrap(scene.outside, _REMARK_WIDTH)
    head = _HEAD + _LEGEND_ROW * (len(remarks) + ceil(len(named) / _LEGEND_COLUMNS))
    width, height = _LEFT + WIDTH + _RIGHT, head + sum(heights) + _GAP * len(heights) + _FOOT
    figure = Figure((width, height), dpi=_DPI)
    FigureCanvasAgg(figure)

    inches = figure.dpi_scale_trans
    figure.text(_LEFT, height - _TITLE, legible(title, 60), size=12, weight="bold", transform=inches)
    caption_y = height - _CAPTION
    figure.text(_LEFT, caption_y, legible(_caption(collection, scene.lines), 120), color=_GREY, transform=inches)
    for row, remark in enumerate(remarks, 1):
        figure.text(_LEFT, caption_y - row * _LEGEND_ROW, legible(remark, 200), color=_WARNING, transform=inches)
    panels, top = [], height - head
    for tall in heights:
        panels.append(figure.add_axes((_LEFT / width, (top - tall) / height, WIDTH / width, tall / height)))
        top -= tall + _GAP
    if named:
        _add_legend(panels[0], named)
    if map_panel:
        map_panel.draw(panels.pop(0))
    if panels:
        profiles.draw(panels)
    return figure


def _caption(collection: Collection, lines: list[Line]) -> str:
    """A route mostly plans what a track then records, so it adds to the figures only where there is no track."""
    tracks = [line.track for line in lines if not line.planned] or [line.track for line in lines]
    length, climb = sum(map(measures.length, tracks)), sum(measures.climb(track) or 0 for track in tracks)
    parts = [collection.summary()]
    if length >= 100:
        parts.append(f"{length / 1000:.1f} km")
    if climb > 0:
        parts.append(f"{climb:.0f} m of climb")
    return " · ".join(parts)


def _add_legend(axes: Axes, lines: list[Line]) -> None:
    samples = [Line2D([], [], color=line.color, linestyle="--" if line.planned else "-") for line in lines]
    # The blank keeps a name that begins with an underscore, which matplotlib would skip.
    names = [" " + legible(line.name, 20) for line in lines]
    spacing: dict[str, Any] = {"borderpad": 0, "borderaxespad": 0, "handletextpad": 0.3, "columnspacing": 1.5}
    axes.legend(
        samples, names, loc="lower left", bbox_to_anchor=(0, 1.015), ncols=_LEGEND_COLUMNS, frameon=False, **spacing
    )
