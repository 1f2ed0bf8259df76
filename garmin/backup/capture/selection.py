"""Which files of a drive are the owner's. What is not known to be the maker's, or secret, counts as theirs."""

import re
from pathlib import PurePosixPath

from ...drive.layout import GARMIN, Layout
from ...drive.mounted import Drive
from ...drive.volume import DEVICE_FILE, is_within
from ..archive.manifest import DEVICE, MAP, OTHER

_FOLDERS = (GARMIN, PurePosixPath("DCIM"), PurePosixPath("Map"))  # Beside those for data.
_NETWORK = re.compile("wi-?fi|wlan|network|bluetooth")
_FIRMWARE = re.compile(r"gupdate.*|.*\.(?:gcd|rgn|ver)|err_log\..*")
# The maker's own folders within the Garmin folder.
_MAKERS = {"debug", "remotesw", "updates", "text", "voice", "vehicle", "extdata", "sql", "system", "jcv", "sid", "asr"}
_MAP_SUFFIXES = (".img", ".jnx", ".kmz", ".gma", ".unl", ".sum")


def owners_files(drive: Drive, maps: bool) -> list[tuple[PurePosixPath, str]]:
    """The files to back up, each with its role."""
    drive.check_present()
    elsewhere = [folder for folder in drive.layout.folders if not is_within(folder, GARMIN)]
    with drive.reporting():
        paths = {file.path for file in drive.layout.data_files(drive.volume, elsewhere)}
        paths.update(path for folder in _FOLDERS for path in drive.volume.files(folder))
    if drive.device_file:
        paths.add(drive.device_file)
    roles = ((path, role_of(path, drive.layout)) for path in sorted(paths, key=str))
    return [(path, role) for path, role in roles if role and (maps or role != MAP)]


def role_of(path: PurePosixPath, layout: Layout) -> str | None:
    """None for firmware, network settings and the unit's own tables, which are neither backed up nor restored."""
    *folders, name = str(path).lower().split("/")
    if name == DEVICE_FILE.lower():
        return DEVICE
    if _FIRMWARE.fullmatch(name):
        return None
    if name.endswith(_MAP_SUFFIXES):
        return MAP
    role = layout.role_of(path)
    if role and name.endswith((".gpx", ".fit", ".tcx")):
        return role
    if _is_network_setting(path, layout) or _MAKERS.intersection(folders[1:2]):
        return None
    return role or OTHER


def _is_network_setting(path: PurePosixPath, layout: Layout) -> bool:
    """A file's own name counts only in the Garmin folder itself: further down, wifi.gpi may be a list of cafés."""
    parts = path.parts if len(path.parts) <= 2 else path.parts[:-1]
    declared = {**{name: one.folder for name, one in layout.inputs.items()}, **layout.outputs}
    folders = [folder for name, folder in declared.items() if _NETWORK.search(name) and len(folder.parts) > 1]
    return bool(_NETWORK.search("/".join(parts).lower())) or any(is_within(path, folder) for folder in folders)
