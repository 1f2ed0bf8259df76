"""Which kinds of data to download when the user names only the file or the folder that they are for."""

from ..protocols.unit.info import UnitInfo

IN_A_FOLDER = ("activities", "tracks")
# A unit has these even after a reset, so a download with nothing else counts as empty.
ALWAYS_PRESENT = ("almanac", "categories", "profile")

_RUNS = "A1000"  # A unit with this protocol has activities, though it sends them only over USB.


def for_folder(info: UnitInfo) -> tuple[str, ...]:
    """A watch's tracks are those of its activities. If it sends those only over USB, `get` says so."""
    if _RUNS in info.protocols or (info.protocols and "activities" in info.downloads):
        return ("activities",)
    return _offered(info, IN_A_FOLDER) or ("tracks",)


def for_format(info: UnitInfo, made_for: tuple[str, ...], holds: tuple[str, ...]) -> tuple[str, ...]:
    """The kinds that a format is made for, or else the lines that it also holds. Failing both, `get` says why."""
    kinds = _offered(info, made_for)
    if not kinds and _RUNS not in info.protocols:
        kinds = tuple(kind for kind in _offered(info, ("routes", "tracks")) if kind in holds)
    return kinds or made_for[:1]


def _offered(info: UnitInfo, kinds: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(kind for kind in kinds if kind in info.downloads)
