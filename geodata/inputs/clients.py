"""Depots and clients, and a day's orders."""

from dataclasses import dataclass, field

DEMAND = "demand"


@dataclass(frozen=True, kw_only=True)
class Place:
    """A depot or a client."""

    id: str
    name: str
    lat: float
    lon: float


@dataclass(frozen=True, kw_only=True)
class Client(Place):
    """One order. `demand` has an amount for each measure of the trucks' capacity."""

    demand: tuple[float, ...]
    window_start_s: int | None = None
    window_end_s: int | None = None
    service_s: int = 0
    release_s: int = 0
    priority: int = 0
    skills: tuple[str, ...] = ()
    probability: float = 1


@dataclass(frozen=True, kw_only=True)
class Rejected:
    """A row that could not be read."""

    id: str
    name: str
    reason: str


@dataclass(frozen=True)
class Orders:
    """A client file as understood: its clients, and what was assumed or left unread."""

    clients: tuple[Client, ...]
    notes: tuple[str, ...] = ()
    rejected: tuple[Rejected, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)  # the heading taken for each field
    digest: str = ""  # of the file

    @property
    def are_certain(self) -> bool:
        return all(client.probability == 1 for client in self.clients)
