"""How far along its road the next fix is expected: a Kalman filter of place and speed.

Most receivers record at even intervals, so the pace tells two ways apart that lie side by side but differ in length.
Time is counted in fixes, and length in metres. Variances are multiples of that of one fix.
"""

from math import log1p
from typing import NamedTuple


class Pace(NamedTuple):
    speed: float
    place_variance: float
    speed_variance: float
    place_with_speed: float  # This and the next two are covariances.
    start_with_place: float
    start_with_speed: float
    late_start: float  # How much further along than its first fix the stretch began, in hindsight.
    noise: float  # The usual error of a fix.

    @classmethod
    def of_step(cls, metres: float, fixes: int, noise: float, before: "Pace | None") -> "Pace":
        """All that one step tells. Only the first pace of a stretch says anything of its start."""
        start_with_speed, late_start = (0.0, before.late_start) if before else (-1 / fixes, 0.0)
        return cls(metres / fixes, 1.0, 2 / fixes**2, 1 / fixes, 0.0, start_with_speed, late_start, noise)

    def predict(self, fixes: int, drift: float) -> "Forecast":
        """`drift` is the variance that the speed gains with each fix."""
        speed_variance = self.speed_variance + fixes * drift
        pace = self._replace(
            place_variance=self.place_variance + fixes * (2 * self.place_with_speed + fixes * speed_variance),
            speed_variance=speed_variance,
            place_with_speed=self.place_with_speed + fixes * speed_variance,
            start_with_place=self.start_with_place + fixes * self.start_with_speed,
        )
        return Forecast(fixes * self.speed, pace)


class Forecast(NamedTuple):
    """The next step, before its fix is seen."""

    metres: float
    pace: Pace

    def likeliest_length(self, seen: float) -> float:
        """The likeliest length of the step, if its fix makes it so long."""
        return seen + (self.metres - seen) / (1 + self.pace.place_variance)

    def least_cost(self, shortest: float, longest: float) -> float:
        """No step between these lengths costs less."""
        error = max(shortest - self.metres, self.metres - longest, 0) / self.pace.noise
        return error**2 / self.pace.place_variance / 2

    def update(self, metres: float) -> tuple[float, Pace]:
        """The cost of a step of this length, and the pace after it."""
        old = self.pace
        pull, kept = (metres - self.metres) / old.place_variance, 1 / (1 + old.place_variance)
        new = Pace(
            old.speed + pull * old.place_with_speed,
            old.place_variance * kept,
            old.speed_variance - old.place_with_speed**2 * kept,
            old.place_with_speed * kept,
            old.start_with_place * kept,
            old.start_with_speed - old.start_with_place * old.place_with_speed * kept,
            old.late_start + pull * old.start_with_place,
            old.noise,
        )
        return ((pull / old.noise) ** 2 * old.place_variance + log1p(old.place_variance)) / 2, new
