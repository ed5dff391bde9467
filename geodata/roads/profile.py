"""The truck for which roads are read, and how fast it drives where the roads do not say."""

from collections.abc import Mapping
from dataclasses import dataclass, field

USUAL_SPEED_KMH = 60.0
_USUAL_CAP_KMH = 90.0  # Brazil's limit for trucks on a highway that has no sign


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

    @property
    def top_speed_kmh(self) -> float:
        """How fast the truck goes where the limit is higher, or there is none."""
        return self.max_speed_kmh or _USUAL_CAP_KMH

    @property
    def plain_speed_kmh(self) -> float:
        """The speed on a road of which nothing is known, and off the roads."""
        return self.capped(self.default_speed_kmh or USUAL_SPEED_KMH)

    def capped(self, speed_kmh: float) -> float:
        """A speed that the user states is the truck's own, so only a stated cap lowers it."""
        return min(speed_kmh, self.max_speed_kmh or speed_kmh)
