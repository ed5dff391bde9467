"""The fields that a column can be given to, by the names that a dispatcher would use."""

from geodata.inputs.clients import DEMAND
from geodata.inputs.orders.fields import PICKUP
from geodata.inputs.orders.measures import pickup_of
from geodata.language import mark, tr

_COMMON = {
    "id": mark("Order number"),
    "name": mark("Client's name"),
    "address": mark("Street or whole address"),
    "number": mark("House number"),
    "complement": mark("Address, second line"),
    "district": mark("District"),
    "town": mark("Town"),
    "state": mark("State"),
    "postcode": mark("Postcode"),
    "ibge_code": mark("Town's IBGE code"),
    "lat": mark("Latitude"),
    "lon": mark("Longitude"),
    "coordinates": mark("Latitude and longitude"),
    "window": mark("Opening hours"),
    "window_start": mark("Opens at"),
    "window_end": mark("Closes at"),
    "weekdays": mark("Open days"),
    "service_minutes": mark("Minutes to unload"),
    "invoices": mark("Invoices"),
    "phone": mark("Phone"),
    "note": mark("Note for the driver"),
    "priority": mark("Priority"),
}
_OTHERS = {
    "lunch": mark("Closed for lunch"),
    "lunch_start": mark("Lunch starts at"),
    "lunch_end": mark("Lunch ends at"),
    "window_2": mark("Second opening hours"),
    "window_2_start": mark("Opens again at"),
    "window_2_end": mark("Closes again at"),
    "visit_minutes": mark("Minutes for each visit"),
    "max_late_minutes": mark("Most minutes late"),
    "late_price": mark("Price of a minute late"),
    "release_time": mark("Ready to load at"),
    "probability": mark("Chance of ordering"),
    "skills": mark("What its truck must have"),
    "action": mark("Delivery or pickup"),
    "may_split": mark("May be split"),
    "least_part": mark("Least part"),
    "carrier_price": mark("Carrier's price"),
    "vehicle": mark("Required truck"),
    "sequence": mark("Fixed turn on its truck"),
    "position": mark("First or last on its trip"),
    "group": mark("Group that goes together"),
    "goods": mark("Kind of goods"),
    "place": mark("Code of the place"),
}


def measure_name(measure: str) -> str:
    return tr("Weight or amount") if measure == DEMAND else tr("Amount in {unit}", unit=measure)


def field_groups(fields: list[str], measures: list[str]) -> dict[str, dict[str, str]]:
    """Each field's name, in three groups: the usual, the rarer, and those of a pair's pickup."""
    known = _COMMON | _OTHERS
    usual = {measure: measure_name(measure) for measure in measures}
    usual |= {field: tr(name) for field, name in _COMMON.items() if field in fields}
    rarer = {pickup_of(m): tr("To pick up: {what}", what=measure_name(m)) for m in measures}
    pickups = {}
    for field in (field for field in fields if field not in usual and field not in rarer):
        if field.startswith(PICKUP):
            name = known.get(field.removeprefix(PICKUP))
            pickups[field] = tr("Pickup: {what}", what=tr(name)) if name else field
        else:
            rarer[field] = tr(known[field]) if field in known else field
    return {tr("Usual"): usual, tr("Rules"): rarer, tr("Where it is picked up"): pickups}
