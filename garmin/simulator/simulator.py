"""Putting a simulated unit together."""

from functools import cached_property
from typing import Any

from ..errors import PortNotFoundError
from ..link.ids import Pid
from ..messages.words import listed
from ..model import Collection
from ..ports.base import Port
from ..protocols.records.assemble import assemble
from ..protocols.records.codec import Codec, Record
from ..protocols.rollover import ERA
from ..protocols.unit.capabilities import FITNESS_TRACKS, Capabilities
from ..protocols.unit.info import UnitInfo
from .cables.serial_port import SimulatedPort, VirtualClock
from .cables.serial_side import SerialSide
from .options import Options
from .profiles import PROFILES, Profile
from .samples.outing import HIKE_START, outing
from .samples.training import athlete, training
from .undocumented.images import Graphics
from .undocumented.maps import MapMemory
from .unit.history import age
from .unit.loading import LIMITS, records_for
from .unit.memory import Memory
from .unit.protocols import Unit


class Simulator:
    """A unit that keeps its data and its state from one connection to the next.

    The options are those of a sim:// URL; `load` also takes a Collection. Raises PortError for a wrong model or option.
    """

    def __init__(self, model: str | Profile, **options: Any) -> None:
        profile = model if isinstance(model, Profile) else PROFILES.get(model.lower())
        if not profile:
            raise PortNotFoundError(f"There is no simulated model {model!r}. Choose {listed(PROFILES, 'or')}.")
        chosen = Options.checked(options, **profile.quirks)
        capabilities = Capabilities.parse(profile.protocols)
        self._info = UnitInfo(profile.product_id, 0, profile.description, capabilities.entries, transport="usb")
        codec = Codec(capabilities)
        self.unit = Unit(profile, chosen, codec, Memory(profile, codec, self._first_records(chosen, codec), chosen))
        self.line = SerialSide(self.unit)
        self._on_usb = (profile.usb or chosen.usb) and not chosen.serial
        self.graphics = Graphics(self.unit)
        self.maps = MapMemory(self.unit, None if self._on_usb else self.line)
        self._clock = VirtualClock(self.unit)

    def __repr__(self) -> str:
        return f"<Simulator {self.unit.profile.title}>"

    @cached_property
    def usb(self) -> Any:
        """The unit's end of the USB cable, which keeps what one connection leaves unread for the next."""
        from .cables.usb_port import Backend

        return Backend(self.unit, self._clock)

    def port(self, name: str = "sim://") -> Port:
        """Return a port for `garmin.connect`, on which waiting takes no time."""
        if self._on_usb:
            from .cables.usb_port import SimulatedUsbPort

            return SimulatedUsbPort(name, self.usb)
        return SimulatedPort(name, self.line, self._clock)

    def contents(self) -> Collection:
        """Return what the unit holds now."""
        return assemble(self.unit.memory.records, self._info.downloads)

    def _first_records(self, options: Options, codec: Codec) -> dict[str, list[Record]]:
        records = {name: [codec.write(*limits)] for name, limits in LIMITS.items() if name in codec.bindings}
        records |= records_for(_invented(options, codec), self._info, codec)
        if options.load is not None:
            records |= self._loaded(options.load, codec)
        age(records, options, codec)
        return records

    def _loaded(self, source: Any, codec: Codec) -> dict[str, list[Record]]:
        """A backup of a unit with the same data types gives its records unchanged. Anything else is converted."""
        if not isinstance(source, Collection):
            from ..files import read_any

            source = read_any(source)
        if isinstance(source, Collection):
            return records_for(source, self._info, codec)
        stored = source.contents.store_for(codec)
        return records_for(source.read(), self._info, codec) if stored is None else stored


def _invented(options: Options, codec: Codec) -> Collection:
    if options.empty or options.load is not None:
        return Collection(profile=athlete())  # A unit that can have a profile always has one.
    start = HIKE_START - options.rollover * ERA
    data = outing(options.points, options.waypoints, start, saves_tracks=codec.carries(Pid.TRACK_HEADER))
    tracks = codec.bindings.get("tracks")
    if tracks and tracks.protocol == FITNESS_TRACKS:
        sport = training(start, multisport=codec.carries(Pid.RUN))
        data += sport if options.points is None else sport.only(["workouts", "courses", "profile"])
    return data
