"""Projecting positions for a format that can hold another coordinate system."""

from collections.abc import Callable, Sequence
from math import isfinite
from statistics import median_low

from ....errors import FormatError
from ....messages import Message
from ....model import Position
from .crs import Shift, check, system_named
from .names import Zone

_GRID_DECIMALS = 3  # A millimetre.


class Projection:
    """Call it with a position for its x and y in the system asked for; "utm" is the zone of the middle position."""

    def __init__(self, name: str, positions: Sequence[Position], notice: Callable[[str], None]) -> None:
        check(name)
        self.notice = notice
        system = system_named(_zone_of(positions).code if name.lower() == "utm" else name).to_2d()
        try:
            self.shift = Shift(system, self._report, to_wgs84=False)
        except ValueError as error:
            raise FormatError(f"Nothing was written: {error}.") from error
        self.is_projected = system.is_projected
        self.name = ":".join(authority) if (authority := system.to_authority()) else system.to_wkt()
        if name.lower() == "utm":
            notice(f"Projected to {system.name} ({self.name}).")

    def __call__(self, position: Position) -> tuple[float, float]:
        x, y = self.shift.transformer.transform(position.longitude, position.latitude)
        if not (isfinite(x) and isfinite(y) and self.shift.covers(position)):
            raise FormatError(
                f"Nothing was written: {position.latitude:.5f}, {position.longitude:.5f} is far outside the area of "
                f"{self.shift.system.name}. Choose another coordinate system."
            )
        self.shift.report_accuracy(position)
        decimals = _GRID_DECIMALS if self.is_projected else 9
        return round(x, decimals), round(y, decimals)

    def _report(self, text: Message) -> None:
        self.notice(Message(f"{text[0].upper()}{text[1:]}.", partial=text.partial))


def _zone_of(positions: Sequence[Position]) -> Zone:
    latitude, longitude = map(median_low, zip(*positions or [Position(0, 0)], strict=True))
    return Zone(int((longitude + 180) % 360 // 6) + 1, latitude < 0)
