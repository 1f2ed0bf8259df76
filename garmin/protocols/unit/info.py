"""Who a unit is and what it offers."""

import re
from dataclasses import dataclass, field
from functools import cached_property

from ...errors import UnsupportedError
from ...messages import Message, Remedy
from ...messages.words import listed
from ...model import KINDS
from .capabilities import Binding, Capabilities
from .limits import Limits, limits_of
from .transfers import PARTS, TRANSFERS

_SENSORS = re.compile(r"(?i)GPS ?[1-3]\d(?!\d)")  # Such as the GPS 18x. They store nothing but an almanac.
_GPS_18_USB = 273


@dataclass(frozen=True)
class UnitInfo:
    """Who a unit is, and which kinds of data it offers over this connection."""

    product_id: int
    software_version: float
    description: str
    protocols: tuple[str, ...] = field(repr=False)  # As Garmin names them: ("L001", "A010", "A100", "D108", ...).
    details: tuple[str, ...] = ()  # Factory data, such as the versions of maps.
    lists_protocols: bool = True  # False: the unit is older than that, and `protocols` comes from a table.
    transport: str = "serial"

    @property
    def model(self) -> str:
        """The model's name, as the unit gives it."""
        return self.description.partition(" Software")[0].strip() or f"product {self.product_id}"

    @property
    def downloads(self) -> tuple[str, ...]:
        """The kinds of data that can be read over this connection."""
        return tuple(kind for kind in KINDS if not self.obstacle(kind))

    @property
    def uploads(self) -> tuple[str, ...]:
        """The kinds of data that can be sent over this connection."""
        return tuple(kind for kind in KINDS if not self.obstacle(kind, upload=True))

    @cached_property
    def capabilities(self) -> Capabilities:
        return Capabilities(self.protocols)

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self.product_id, self.capabilities)

    @property
    def has_live(self) -> bool:
        """Whether the unit can send a stream of fixes."""
        return not self.obstacle("live")

    @property
    def keeps_files(self) -> bool:
        """Whether the unit answers the protocol, but has its data on its drive."""
        if self.transport == "drive" or self.product_id == _GPS_18_USB or _SENSORS.match(self.model):
            return False
        return not {"waypoints", "routes", "tracks"} & self.capabilities.bindings.keys()

    def obstacle(self, subject: str, *, upload: bool = False) -> str | None:
        """Return why a kind of data, or a single transfer, cannot travel this way, or None. Raises nothing."""
        if subject not in PARTS and subject not in TRANSFERS:
            return f"There is no kind of data called {subject!r}"
        bindings = self.capabilities.bindings
        parts = PARTS.get(subject, (subject,))
        title = subject if subject in PARTS else TRANSFERS[subject].title
        if parts[0] not in bindings:
            return f"The {self.model} has no transfer for {title}"
        if upload and not bindings[parts[0]].writable:
            return f"The {self.model} sends {title} but cannot receive them"
        if any(name in bindings and name not in reachable(self) for name in parts):
            return needs_usb(title)
        return None


def needs_usb(title: str) -> Message:
    usb = Remedy("connect", "port", "usb:")
    return Message(f"The transfer of {title} needs USB (", usb, "), because its packets do not fit a serial line")


def reachable(info: UnitInfo) -> dict[str, Binding]:
    """The transfers that the unit has and that this connection can carry."""
    bindings = info.capabilities.bindings
    return {name: one for name, one in bindings.items() if info.transport == "usb" or not one.transfer.needs_usb}


def require(info: UnitInfo, subject: str, *, upload: bool = False) -> None:
    """A unit ignores a command that it lacks, so this is checked before any is sent."""
    if reason := info.obstacle(subject, upload=upload):
        raise unsupported(info, reason, upload=upload)


def unsupported(info: UnitInfo, reason: str, *, upload: bool = False) -> UnsupportedError:
    offered = [*(info.uploads if upload else info.downloads)]
    offered += [name for name in ("clock", "position", "live") if not info.obstacle(name, upload=upload)]
    subject = "The unit" if Message(reason).remedies else "It"  # A reason with a remedy is about the connection.
    message = f". {subject} {'takes' if upload else 'offers'} {listed(offered)}."
    if info.keeps_files:
        message += " Newer units keep their data as GPX and FIT files instead: open the unit as a drive."
        message += " Once it is mounted, leave out the port or name its folder."
    return UnsupportedError(Message(reason, message))
