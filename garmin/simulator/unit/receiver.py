"""The simulated receiver: its clock, and the fixes of someone who is walking the loop."""

import math
from datetime import UTC, datetime, timedelta

from ...datatypes.fields import EPOCH
from ...datatypes.receiver import D800, EMPTY_CHANNEL, SATELLITES, Pvt
from ...model import FixQuality, Satellite
from ...protocols.rollover import ERA
from ..options import Options
from ..samples.outing import METRES_PER_DEGREE, TRAILHEAD, on_the_loop

_LEAP_SECONDS = 18
_SECONDS_FOR_THE_LOOP = 11_000
_GEOID_HEIGHT = 45.5
# Each satellite's number, elevation and azimuth.
_SKY = ((2, 63, 290), (5, 41, 215), (12, 27, 102), (17, 74, 58), (23, 18, 160), (26, 35, 322), (31, 6, 20))


class Receiver:
    def __init__(self, options: Options) -> None:
        self.position = TRAILHEAD
        self.quality = FixQuality.THREE_D
        self._options = options
        self._error = -options.rollover * ERA
        self._fixes = 0
        self._first_fix = self.time.replace(microsecond=0)

    @property
    def time(self) -> datetime:
        return (self._options.clock or datetime.now(UTC)) + self._error

    @time.setter
    def time(self, time: datetime) -> None:
        self._error += time - self.time

    def next_fix(self) -> bytes:
        elapsed = self._fixes * max(0.2, self._options.fix_interval)
        self._fixes += 1
        self.position, height = on_the_loop(elapsed / _SECONDS_FOR_THE_LOOP)
        ahead, height_ahead = on_the_loop((elapsed + 1) / _SECONDS_FOR_THE_LOOP)
        gps_time = self._first_fix - EPOCH + timedelta(seconds=elapsed + _LEAP_SECONDS)
        weeks, into_week = divmod(gps_time, timedelta(weeks=1))
        east_scale = math.cos(math.radians(ahead.latitude))
        pvt = Pvt(
            ellipsoid_height=height + _GEOID_HEIGHT,
            error=9.5,
            horizontal_error=5.2,
            vertical_error=7.9,
            fix=self.quality,
            time_of_week=into_week.total_seconds(),
            position=self.position,
            east=(ahead.longitude - self.position.longitude) * METRES_PER_DEGREE * east_scale,
            north=(ahead.latitude - self.position.latitude) * METRES_PER_DEGREE,
            up=height_ahead - height,
            ellipsoid_above_sea=-_GEOID_HEIGHT,
            leap_seconds=_LEAP_SECONDS,
            week_start_days=7 * weeks,
        )
        return D800.encode(pvt)

    @staticmethod
    def satellites() -> bytes:
        seen = [
            Satellite(
                prn=prn, signal=28 + high / 4, elevation=high, azimuth=azimuth, has_ephemeris=True, used=high > 10
            )
            for prn, high, azimuth in _SKY
        ]
        unused = Satellite(prn=EMPTY_CHANNEL, signal=0, elevation=0, azimuth=0)
        return SATELLITES.encode(seen + [unused] * (12 - len(seen)))
