"""The protocols, each loaded at its first use. Loading them all would take longer than `garmin info` does."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["custom_icons", "download", "live", "maps", "receiver", "screen"]


class _LazyModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(f"..protocols.{self._name}", __package__), attribute)


if TYPE_CHECKING:
    from ..protocols import download, live, receiver
    from ..protocols.undocumented import custom_icons, maps, screen
else:
    download = _LazyModule("download")
    live = _LazyModule("live")
    receiver = _LazyModule("receiver")
    custom_icons = _LazyModule("undocumented.custom_icons")
    maps = _LazyModule("undocumented.maps")
    screen = _LazyModule("undocumented.screen")
