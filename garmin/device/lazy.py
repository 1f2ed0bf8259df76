"""The protocols, each loaded at its first use. Loading them all would take longer than `garmin info` does."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__all__ = [
    "basics",
    "download",
    "drive_download",
    "drive_upload",
    "images",
    "live",
    "maps",
    "screen",
    "unit_id",
    "uploads",
]


class _LazyModule:
    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, attribute: str) -> Any:
        return getattr(import_module(self._name, __package__), attribute)


if TYPE_CHECKING:
    from ..drive import download as drive_download
    from ..drive import upload as drive_upload
    from ..protocols import basics, download, images, live, maps, screen, unit_id
    from ..upload import calls as uploads
else:
    basics, download, images, live, maps, screen, unit_id = (
        _LazyModule(f"..protocols.{name}")
        for name in ("basics", "download", "images", "live", "maps", "screen", "unit_id")
    )
    drive_download, drive_upload = _LazyModule("..drive.download"), _LazyModule("..drive.upload")
    uploads = _LazyModule("..upload.calls")
