"""How far along its road the next fix is expected: a Kalman filter of position and speed.

Most receivers record at even intervals, so the pace tells two ways apart that lie side by side but differ in length.
Time is counted in fixes, and length in usual errors of a fix.
"""

from math import log
from typing import NamedTuple

_DRIFT = 0.001  # The variance that the speed gains with each fix.


class Pace(NamedTuple):
    lead: float  # How far the traveller is ahead of the place that the last fix was matched to.
    speed: float
    lead_variance: float
    covariance: float
    speed_variance: float

    @classmethod
    def of_step(cls, length: float, fixes: int) -> "Pace":
        """All that one step tells."""
        return cls(0.0, length / fixes, 1.0, 1 / fixes, 2 / fixes**2)

    def after(self, length: float, fixes: int) -> tuple[float, "Pace"]:
        """The cost of finding a later fix so much further on, and the pace then. A fix that is behind moves nobody."""
        covariance = self.covariance + fixes * self.speed_variance
        variance = 1 + self.lead_variance + fixes * (self.covariance + covariance)
        error = length - self.lead - fixes * self.speed
        pace = Pace(
            min(length, 0) - error / variance,
            self.speed + error * covariance / variance,
            1 - 1 / variance,
            covariance / variance,
            self.speed_variance - covariance**2 / variance + fixes * _DRIFT,
        )
        return (error**2 / variance + log(variance)) / 2, pace
