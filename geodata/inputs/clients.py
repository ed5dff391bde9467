"""Depots and clients, and a day's orders."""

from dataclasses import dataclass, field
from typing import Literal

DEMAND = "demand"

LocatedBy = Literal["coordinates", "places", "address", "street", "postcode", "town"]
Position = Literal["first", "last"]
Window = tuple[int | None, int | None]


@dataclass(frozen=True, kw_only=True)
class Place:
    """A depot or a client. `address` is one whole line, with its town, as a driver needs it."""

    id: str
    name: str
    lat: float
    lon: float
    located_by: LocatedBy = "coordinates"
    address: str = ""
    state: str = ""  # such as PE, where the file or the locating tells
    phone: str = ""
    note: str = ""

    @property
    def is_approximate(self) -> bool:
        """Whether its coordinates are those of its street or town, and not of its door."""
        return self.located_by in ("street", "postcode", "town")


@dataclass(frozen=True, kw_only=True)
class Site(Place):
    """A place where a truck is served, with its hours.

    Service may start from `window_start_s` to `window_end_s`, but not inside one of the `gaps`.
    A soft window may be missed by up to `max_late_s`, at `late_price` a minute.
    """

    window_start_s: int | None = None
    window_end_s: int | None = None
    gaps: tuple[tuple[int, int], ...] = ()  # in order, such as the one for lunch
    weekdays: tuple[int, ...] | None = None  # those on which it opens; Monday is 0
    max_late_s: int = 0
    late_price: float = 0  # in the objective's minutes, kilometres or money
    service_s: int = 0
    visit_s: int = 0  # spent once for all the orders of one visit

    @property
    def windows(self) -> tuple[Window, ...]:
        """Each span in which service may start, in order. None is an open end."""
        starts = (self.window_start_s, *(end for _, end in self.gaps))
        ends = (*(start for start, _ in self.gaps), self.window_end_s)
        return tuple(zip(starts, ends, strict=True))


@dataclass(frozen=True, kw_only=True)
class Client(Site):
    """One order. `demand` has an amount for each measure of the trucks' capacity.

    The demand is loaded at the depot or, for a pair, at the `pickup_site`. `pickup` is what the
    client hands over, to be taken to the depot; it is empty if there is nothing.
    """

    demand: tuple[float, ...]
    release_s: int = 0
    priority: int = 0
    skills: tuple[str, ...] = ()
    probability: float = 1
    pickup: tuple[float, ...] = ()
    pickup_site: Site | None = None
    may_split: bool | None = None  # None leaves it to the settings
    least_part: float | None = None  # of a split order, in the first measure
    carrier_price: float | None = None
    vehicle: str | None = None  # the one truck, or type of truck, that may take it
    position: Position | None = None  # on its trip
    sequence: int | None = None  # its place among the stops fixed at the start of `vehicle`
    group: str | None = None  # orders of one group go together
    goods: str | None = None  # its kind, for the kinds that may not share a truck
    invoices: tuple[str, ...] = ()
    extra: dict[str, str] = field(default_factory=dict, hash=False)  # the columns named in `keep`


@dataclass(frozen=True, kw_only=True)
class Rejected:
    """A row that could not be read."""

    id: str
    name: str
    reason: str


@dataclass(frozen=True)
class Orders:
    """A client file as understood: its clients, and what was assumed, doubted or left unread."""

    clients: tuple[Client, ...]
    notes: tuple[str, ...] = ()
    rejected: tuple[Rejected, ...] = ()
    columns: dict[str, str] = field(default_factory=dict)  # the heading taken for each field
    digest: str = ""  # of the file
    warnings: tuple[str, ...] = ()
    units: tuple[str, ...] = ()  # of each measure, such as kg; empty where it is not known

    @property
    def pickup_sites(self) -> list[Site]:
        """Where the pairs are picked up, in the clients' order."""
        return [client.pickup_site for client in self.clients if client.pickup_site]

    @property
    def are_certain(self) -> bool:
        return all(client.probability == 1 for client in self.clients)
