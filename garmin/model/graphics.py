"""What a unit shows: its screen, its custom icons and its maps."""

from dataclasses import field

from ..messages.base_errors import DataError
from .reprs import model_class


@model_class(frozen=True)
class Image:
    """A screenshot or an icon. Raises DataError if `pixels` does not fit the size."""

    width: int
    height: int
    pixels: bytes = field(repr=False)  # Red, green, blue and alpha of each, row by row from the top left.

    def __post_init__(self) -> None:
        if min(self.width, self.height) < 1 or len(self.pixels) != 4 * self.width * self.height:
            raise DataError(f"{len(self.pixels)} bytes are no RGBA image of {self.width} x {self.height} pixels.")


@model_class(kw_only=True)
class Icon:
    """A custom waypoint symbol. Waypoints show icon 3 as the symbol "Custom 3"."""

    number: int
    image: Image
    name: str = ""  # The unit's own; an upload cannot change it.


@model_class(kw_only=True)
class IconSlot:
    """The place for one custom icon, and what fits there."""

    number: int
    name: str
    width: int
    height: int
    colors: int


@model_class(kw_only=True)
class ColorChange:
    """A colour that an icon's slot lacks, and the nearest that it has, each as "#rrggbb" or "#rrggbbaa"."""

    icon: int
    wanted: str
    stored: str
    pixels: int


@model_class(kw_only=True)
class MapCapacity:
    """How large a map the unit holds."""

    size: int  # Bytes.
    tiles: int


@model_class(kw_only=True)
class MapProduct:
    """A map product from which tiles were taken."""

    product_id: int
    family_id: int
    name: str


@model_class(kw_only=True)
class MapTile:
    """One installed part of a map product."""

    product_id: int
    family_id: int
    tile_id: int
    product: str
    name: str
    area: str


@model_class(kw_only=True)
class MapSet:
    """What the user map is made of."""

    name: str = ""
    products: list[MapProduct] = field(default_factory=list)
    tiles: list[MapTile] = field(default_factory=list)
    unlock_keys: list[str] = field(default_factory=list)
