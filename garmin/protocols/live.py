"""The stream of fixes (A800), and what is derived from each."""

import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ..datatypes.fields import EPOCH
from ..datatypes.receiver import EMPTY_CHANNEL, SATELLITES, Pvt
from ..errors import DataError
from ..link.base import PATIENCE, silence
from ..link.exchange import Exchange
from ..link.ids import Command, Pid
from ..model import Fix, FixQuality, Satellite
from .rollover import ERA, Rollover, eras_behind
from .session import Session
from .unit.info import require

# By product id, the last software version that counted fix types from 1.
_OLD_FIX_NUMBERING = {
    111: 2.64,  # eMap
    126: 2.62,  # GPSMAP 162
    128: 2.19,  # GPSMAP 295
    130: 2.10,  # eTrex
    141: 2.07,  # eTrex Summit
    151: 2.10,  # StreetPilot III
    154: 2.20,  # eTrex Venture and Mariner
    156: 2.03,  # eTrex Europe
    169: 2.12,  # eTrex Vista
}
_ONLY_IN_OLD_NUMBERING = FixQuality.THREE_D_DIFFERENTIAL + 1
_EIGHTEENTH_LEAP_SECOND = datetime(2017, 1, 1, tzinfo=UTC)
_VALID = range(FixQuality.TWO_D, FixQuality.THREE_D_DIFFERENTIAL + 1)


class Stream:
    def __init__(self, session: Session) -> None:
        require(session.info, "live")
        self._session = session
        self._old_numbering = session.info.software_version <= _OLD_FIX_NUMBERING.get(session.info.product_id, -1)
        self._satellites: list[Satellite] = []
        self._rollover = Rollover()

    def next_fix(self) -> Exchange[Fix]:
        session, link = self._session, self._session.link
        if not session.streaming:
            session.streaming = True
            yield from session.command(Command.START_PVT, {Pid.PVT})
        deadline = link.clock() + PATIENCE
        while (left := deadline - link.clock()) > 0:
            packet = yield from link.poll({Pid.PVT, Pid.SATELLITES}, left)
            if not packet:
                break
            if packet.id == Pid.PVT:
                return self._fix(session.codec.type_of(Pid.PVT).decode(packet.payload).value)
            self._satellites = satellites_in(packet.payload)
        raise silence(PATIENCE)

    def _fix(self, pvt: Pvt) -> Fix:
        if pvt.fix == _ONLY_IN_OLD_NUMBERING:
            self._old_numbering = True
        fix = derive_fix(pvt, pvt.fix - 1 if self._old_numbering else pvt.fix, self._satellites)
        if fix.time:
            choice = self._session.settings.rollover
            if choice == "auto":
                self._rollover.eras = _eras_missed(fix.time, pvt.leap_seconds)
            else:
                chosen = Rollover.chosen(choice, datetime.now(UTC))
                self._rollover = replace(chosen, announced=self._rollover.announced)
            fix.time = self._rollover.corrected(fix.time)
        return fix


def satellites_in(payload: bytes) -> list[Satellite]:
    return [satellite for satellite in SATELLITES.decode(payload).value if satellite.prn not in (0, EMPTY_CHANNEL)]


def derive_fix(pvt: Pvt, quality: int, satellites: list[Satellite]) -> Fix:
    """Nothing in the packet can be trusted without a valid fix."""
    if quality not in _VALID:
        return Fix(quality=FixQuality(quality), satellites=satellites)
    try:
        # The time of week is often a hair under the second, so the sum is rounded, once.
        time = EPOCH + timedelta(days=pvt.week_start_days, seconds=round(pvt.time_of_week - pvt.leap_seconds, 1))
        position = pvt.position.checked()
    except (DataError, ValueError, OverflowError):
        return Fix(quality=FixQuality.UNUSABLE, satellites=satellites)
    return Fix(
        quality=FixQuality(quality),
        time=time,
        position=position,
        altitude=pvt.ellipsoid_height + pvt.ellipsoid_above_sea,
        geoid_height=-pvt.ellipsoid_above_sea,
        speed=math.hypot(pvt.east, pvt.north),
        course=math.degrees(math.atan2(pvt.east, pvt.north)) % 360 if pvt.east or pvt.north else None,
        climb=pvt.up,
        error=pvt.error,
        horizontal_error=pvt.horizontal_error,
        vertical_error=pvt.vertical_error,
        satellites=satellites,
    )


def _eras_missed(time: datetime, leap_seconds: int) -> int:
    """By the computer's clock or, for a replay or a computer with no clock, by the leap seconds."""
    if eras := eras_behind(time, datetime.now(UTC)):
        return eras
    is_too_early = leap_seconds > 17 and time < _EIGHTEENTH_LEAP_SECOND
    return math.ceil((_EIGHTEENTH_LEAP_SECOND - time) / ERA) if is_too_early else 0
