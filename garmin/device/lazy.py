"""The protocols, each loaded at its first use. Loading them all would take longer than `garmin info` does."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = ["basics", "download", "images", "live", "maps", "screen"]


class _LazyModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(f"..protocols.{self._name}", __package__), attribute)


if TYPE_CHECKING:
    from ..protocols import basics, download, images, live, maps, screen
else:
    basics, download, images, live, maps, screen = map(_LazyModule, __all__)
