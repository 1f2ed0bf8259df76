"""A road map that loads a tile only when a search reaches it, so that its cost does not grow with the map."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from threading import RLock
from typing import Any

from ...messages.words import counted
from ...model import Position
from ..geometry import Box
from ..references import FormOfWay
from . import osm
from .grid import Cell, CellGrid
from .road_map import RoadMap
from .roads import Place, Road
from .tile_file import DamagedError, TileFile

_TILES = CellGrid(100)  # About 1 km.


def way_records(ways: Iterable[osm.Way]) -> Iterator[tuple[Any, set[Cell]]]:
    """Ways are stored whole and cut at their junctions on loading, so preparing a map never holds all of it."""
    for way in ways:
        yield {"way": way}, _TILES.cells_under([position for _, position in way.nodes])


def road_records(roads: Sequence[Road]) -> Iterator[tuple[Any, set[Cell]]]:
    """A node's tile must hold all its roads, even where their shapes do not quite meet."""
    tiles_of: dict[Hashable, set[Cell]] = defaultdict(set)
    for road in roads:
        tiles_of[road.start].add(_TILES.cell_of(road.shape[0]))
        tiles_of[road.end].add(_TILES.cell_of(road.shape[-1]))
    for road in roads:
        yield {"road": vars(road)}, _TILES.cells_under(road.shape) | tiles_of[road.start] | tiles_of[road.end]


class TiledMap(RoadMap):
    """Each tile is a small map of the roads that enter it. `rebuild` gives the file anew if it proves damaged."""

    def __init__(self, file: TileFile, rebuild: Callable[[], TileFile]) -> None:
        self._file, self._rebuild, self._lock = file, rebuild, RLock()
        self._maps: dict[Cell, RoadMap] = {}
        self._tile_of: dict[Hashable, Cell] = {}  # For each node of the roads loaded so far.
        self._offsets: dict[Cell, list[int]] = {}
        self._records: dict[int, osm.Way | Road] = {}  # This and the next are keyed by a record's offset in the file.
        self._roads: dict[int, list[Road]] = {}
        self._uses = Counter[int]()  # How often the ways loaded so far pass each node.

    def __repr__(self) -> str:
        return f"<RoadMap of {counted(len(self._file.tiles), 'tile')}>"  # To count the roads would load them all.

    @cached_property
    def roads(self) -> tuple[Road, ...]:  # type: ignore[override]
        """All of them, which loads the whole map."""
        with self._lock:
            offsets = sorted({offset for tile in self._file.tiles for offset in self._load(tile)})
            return tuple(road for offset in offsets for road in self._roads_of(offset))

    def leaving(self, node: Hashable) -> Sequence[Road]:
        return self._map_at(node).leaving(node)

    def arriving(self, node: Hashable) -> Sequence[Road]:
        return self._map_at(node).arriving(node)

    def near(self, position: Position, radius: float) -> list[tuple[float, Place]]:
        maps = self._maps_in(Box.around([position], radius))
        return list(dict.fromkeys(found for tile in maps for found in tile.near(position, radius)))

    def around(self, box: Box) -> list[Road]:
        return list(dict.fromkeys(road for tile in self._maps_in(box) for road in tile.around(box)))

    def _map_at(self, node: Hashable) -> RoadMap:
        # A search comes to a node by a road that is loaded. Any other node could be anywhere.
        if node not in self._tile_of:
            _ = self.roads  # Loads the whole map.
        return self._map_of(self._tile_of[node]) if node in self._tile_of else RoadMap(())

    def _maps_in(self, box: Box) -> Iterator[RoadMap]:
        return map(self._map_of, _TILES.cells_in(box, self._file.tiles))

    def _map_of(self, tile: Cell) -> RoadMap:
        if tile not in self._maps:
            with self._lock:
                self._maps[tile] = RoadMap(road for offset in self._load(tile) for road in self._roads_in(offset, tile))
        return self._maps[tile]

    def _roads_in(self, offset: int, tile: Cell) -> list[Road]:
        """Of a long way, only the roads that enter the tile."""
        roads = self._roads_of(offset)
        return roads if len(roads) == 1 else [road for road in roads if tile in _TILES.cells_under(road.shape)]

    def _roads_of(self, offset: int) -> list[Road]:
        if offset not in self._roads:
            record = self._records[offset]
            roads = [record] if isinstance(record, Road) else self._cut(record)
            for road in roads:
                self._tile_of[road.start] = _TILES.cell_of(road.shape[0])
                self._tile_of[road.end] = _TILES.cell_of(road.shape[-1])
            self._roads[offset] = roads
        return self._roads[offset]

    def _cut(self, way: osm.Way) -> list[Road]:
        """Cut a way at its junctions. Those are known only once all the tiles that it passes are loaded."""
        for tile in {_TILES.cell_of(position) for _, position in way.nodes}:
            self._load(tile)
        return list(osm.roads_along(way, self._uses))

    def _load(self, tile: Cell) -> list[int]:
        """Read the records of a tile, and give their offsets."""
        if tile not in self._offsets:
            offsets = self._block(self._file.tiles[tile])
            for offset in offsets:
                if offset not in self._records:
                    self._records[offset] = record = _parsed(self._block(offset))
                    if isinstance(record, osm.Way):
                        self._uses.update(node for node, _ in record.nodes)
            self._offsets[tile] = offsets
        return self._offsets[tile]

    def _block(self, offset: int) -> Any:
        try:
            return self._file.block(offset)
        except DamagedError:
            self._file.close()
            self._file = self._rebuild()
            return self._file.block(offset)


def _parsed(record: Any) -> osm.Way | Road:
    if "way" in record:
        way_id, tags, nodes = record["way"]
        return osm.Way(way_id, tags, [(node, Position(*position)) for node, position in nodes])
    road = Road(**record["road"])
    return replace(road, form=FormOfWay(road.form), shape=tuple(Position(*position) for position in road.shape))
