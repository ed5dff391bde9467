"""The truck for which roads are read, and how fast it drives where the roads do not say."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

USUAL_SPEED_KMH = 60.0
_USUAL_CAP_KMH = 90.0  # Brazil's limit for trucks on a highway that has no sign
_HEAVY_T = 3.5
_LARGE_T, _LARGE_M = 7.5, 8


@dataclass(frozen=True, kw_only=True)
class Profile:
    """The sizes are those of a loaded three-axle truck."""

    weight_t: float = 23
    height_m: float = 4
    width_m: float = 2.5
    length_m: float = 12
    max_speed_kmh: float | None = None
    default_speed_kmh: float | None = None
    speeds: Mapping[str, float] = field(default_factory=dict)  # by class of road
    unpaved_speed_kmh: float = 30
    ferry_speed_kmh: float = 12
    unpaved: bool = True
    ferries: bool = True
    time_factor: float = 1  # on every time that is estimated, and on none that is stated
    kerbside: int = (
        1  # traffic keeps to the right (1) or the left (-1); 0 lets any truck turn round
    )

    @property
    def is_heavy(self) -> bool:
        """Whether the signs for trucks are meant for it."""
        return self.weight_t > _HEAVY_T

    @property
    def is_large(self) -> bool:
        """Whether it is too large to turn round on a main road."""
        return self.weight_t > _LARGE_T and self.length_m > _LARGE_M

    @property
    def sizeless(self) -> "Profile":
        """All that matters on roads that state no limits."""
        return replace(self, weight_t=0, height_m=0, width_m=0, length_m=0)

    @property
    def top_speed_kmh(self) -> float:
        """How fast the truck goes where the limit is higher, or there is none."""
        return self.max_speed_kmh or _USUAL_CAP_KMH

    @property
    def plain_speed_kmh(self) -> float:
        """The speed on a road of which nothing is known, and off the roads."""
        return self.capped(self.default_speed_kmh or self.estimated(USUAL_SPEED_KMH))

    def estimated(self, speed_kmh: float) -> float:
        """A speed of our own reckoning, calibrated."""
        return self.capped(self.capped(speed_kmh) / self.time_factor)

    def capped(self, speed_kmh: float) -> float:
        """A speed that the user states is the truck's own, so only a stated cap lowers it."""
        return min(speed_kmh, self.max_speed_kmh or speed_kmh)
