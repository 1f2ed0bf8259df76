"""The small user map that a simulated unit starts with."""

from random import Random

from ...datatypes.graphics import pieces
from ...datatypes.maps import BLOCKS_IN_ENTRY, NO_BLOCK, SECTOR, DirectoryEntry, ImageHeader, MapList, Product, Tile
from ...link.ids import uint32
from ...model import MapProduct, MapTile


def sample_map() -> bytes:
    """The directory and the list are real; the tiles are filler."""
    product = MapProduct(product_id=1, family_id=6324, name="Harz Topo")
    records = [(b"F", Product.build(product, encoding="ascii"))]
    subfiles: dict[str, bytes] = {}
    for tile_id, name in enumerate(("Brocken", "Bad Harzburg"), 63240001):
        tile = MapTile(product_id=1, family_id=6324, tile_id=tile_id, product=product.name, name=name, area="Harz")
        records.append((b"L", Tile.build(tile, encoding="ascii") + uint32(tile_id) + bytes(4)))
        subfiles |= {f"{tile_id}.{kind}": Random(f"{name}{kind}").randbytes(1400) for kind in ("TRE", "RGN", "LBL")}
    records.append((b"V", b"Harz hiking\0\0"))
    listing = MapList.build({"records": [{"kind": kind, "body": body} for kind, body in records]})
    return _map_image(subfiles | {"MAPSOURC.MPS": listing})


def _map_image(subfiles: dict[str, bytes]) -> bytes:
    """A gmapsupp.img of subfiles that have names like "63240001.TRE" and at most 120 KiB each."""
    first_free = 3 + len(subfiles)
    header = ImageHeader.build({"directory_sector": 2, "block_exponents": [9, 0]}).ljust(SECTOR - 2, b"\0")
    sectors = [header + b"\x55\xaa", bytes(SECTOR), _entry(f"{'':8}.{'':3}", first_free * SECTOR, 0)]
    contents: list[bytes] = []
    for name, data in subfiles.items():
        sectors.append(_entry(name, len(data), first_free + len(contents)))
        contents += [sector.ljust(SECTOR, b"\0") for sector in pieces(data, SECTOR)]
    return b"".join(sectors + contents)


def _entry(name: str, size: int, first_block: int) -> bytes:
    stem, kind = name.encode().split(b".")
    blocks = [first_block + n if n * SECTOR < size else NO_BLOCK for n in range(BLOCKS_IN_ENTRY)]
    return bytes(DirectoryEntry.build({"used": True, "name": stem, "kind": kind, "size": size, "blocks": blocks}))
