"""The settings that the desk may change. None of them is a path or an address to call."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from geodata.errors import InputError
from geodata.files.values import format_clock
from geodata.inputs.clients import DEMAND
from geodata.language import Language, tr
from pipeline.settings.config_file.editing import Key
from pipeline.settings.scenario import Settings

Text = Annotated[str, Field(max_length=300)]
Table = dict[str, Any]

_KEYS: dict[str, Key] = {
    "language": ("language",),
    "objective": ("objective",),
    "audit_minutes": ("borders", "default_minutes"),
    "service_minutes": ("clients", "service_minutes"),
    "window": ("clients", "window"),
    "weekdays": ("clients", "weekdays"),
    "bad_rows": ("clients", "bad_rows"),
}
_WHEREABOUTS = ("lat", "lon", "town", "state", "postcode", "ibge_code", "located_by")


class _Form(BaseModel):
    """What is left out stays as it is, and null or "" goes back to the default."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, str_strip_whitespace=True)

    def given(self, *but: str) -> Table:
        stated = self.model_dump(exclude_unset=True, exclude=set(but))
        return {name: None if value == "" else value for name, value in stated.items()}


class DepotForm(_Form):
    was: Text  # its name so far
    name: Text | None = None
    address: Text | None = None  # a town, a CEP, a street with its town, or "lat, lon"


class VehicleForm(_Form):
    was: Text | None = None  # its name so far; null for a new type
    remove: bool = False
    name: Text | None = None
    count: int | None = None
    capacity: dict[Text, float] | None = None  # by measure
    depot: Text | None = None
    shift_start: Text | None = None
    shift_end: Text | None = None
    max_trips: int | None = None
    fixed_cost: float | None = None
    cost_per_km: float | None = None
    cost_per_hour: float | None = None


class SettingsForm(_Form):
    language: Language | None = None
    objective: Literal["time", "distance", "cost", "duration"] | None = None
    audit_minutes: float | None = None
    service_minutes: float | None = None
    window: Text | None = None
    weekdays: Text | None = None
    bad_rows: Literal["stop", "leave_out"] | None = None
    depots: list[DepotForm] = Field([], max_length=1000)
    vehicles: list[VehicleForm] = Field([], max_length=1000)

    def changes(self, settings: Settings, written: Table) -> dict[Key, Any]:
        """`written` is the file's own table, which may have a path in place of a list."""
        changes = {_KEYS[name]: value for name, value in self.given("depots", "vehicles").items()}
        for depot in self.depots:
            changes |= _of_depot(depot, settings, written)
        return changes | dict(_of_vehicles(self.vehicles, settings, written))


def form_of(settings: Settings, written: Table) -> SettingsForm:
    """Depots or vehicles that come from a table of their own are not in it."""
    clients = settings.clients
    depots = [
        DepotForm(was=each.name, name=each.name, address=each.address or f"{each.lat}, {each.lon}")
        for each in settings.depots
    ]
    vehicles = [
        VehicleForm(
            was=each.name,
            **each.model_dump(
                include=VehicleForm.model_fields.keys() - {"shift_start", "shift_end"}
            ),
            shift_start=format_clock(each.shift_start),
            shift_end=None if each.shift_end is None else format_clock(each.shift_end),
        )
        for each in settings.vehicles
    ]
    return SettingsForm(
        **settings.model_dump(include={"language", "objective"}),
        **clients.model_dump(include={"service_minutes", "window", "weekdays", "bad_rows"}),
        audit_minutes=settings.borders.default_minutes,
        depots=depots if isinstance(written["depots"], list) else [],
        vehicles=vehicles if isinstance(written["vehicles"], list) else [],
    )


def _of_depot(depot: DepotForm, settings: Settings, written: Table) -> dict[Key, Any]:
    at = _number_of("depots", depot.was, settings, written)
    given = depot.given("was")
    given |= dict.fromkeys(_WHEREABOUTS if "address" in given else ())
    changes: dict[Key, Any] = {("depots", at, name): value for name, value in given.items()}
    vehicles = written["vehicles"] if depot.name and isinstance(written["vehicles"], list) else ()
    for number, vehicle in enumerate(vehicles):
        naming = (key for key in ("depot", "end_depot") if vehicle.get(key) == depot.was)
        changes |= {("vehicles", number, key): depot.name for key in naming}
    return changes


def _of_vehicles(
    forms: list[VehicleForm], settings: Settings, written: Table
) -> Iterator[tuple[Key, Any]]:
    """Types are removed last, and from the end, so that the numbers of the others hold."""
    removed, end = set(), len(settings.vehicles)
    for form in forms:
        given = form.given("was", "remove")
        if (given.get("capacity") or {}).keys() == {DEMAND}:
            given["capacity"] = given["capacity"][DEMAND]
        at = _number_of("vehicles", form.was, settings, written)
        if form.was is None:
            yield ("vehicles", end), {name: v for name, v in given.items() if v is not None}
            end += 1
        elif form.remove:
            removed.add(at)
        else:
            yield from ((("vehicles", at, name), value) for name, value in given.items())
    yield from ((("vehicles", at), None) for at in sorted(removed, reverse=True))


def _number_of(section: str, name: str | None, settings: Settings, written: Table) -> int:
    if not isinstance(written[section], list):
        raise InputError(tr("{setting} come from a table. Change them there.", setting=section))
    names = [each.name for each in getattr(settings, section)]
    if name is not None and name not in names:
        raise InputError(
            tr("The settings no longer have {name!r}. Load the page again.", name=name)
        )
    return len(names) if name is None else names.index(name)
