"""Plans written out by hand, with one of everything that a page can show."""

import datetime

from geodata.results.plan import Plan

MONDAY = datetime.date(2031, 3, 3)
H = 3600

DEPOT = {"id": "Caruaru", "name": "Caruaru", "lon": -35.97, "lat": -8.28}


def stop(id, name, lon, lat, hours, aboard, kg=0, kind="client", **more):
    """Service takes half an hour from `hours`, and none at the depot."""
    start_s = round(hours * H)
    times = {"arrival_s": start_s, "start_s": start_s}
    times["departure_s"] = start_s + 1800 * (kind == "client")
    goods = {"demand": {"peso": kg}, "aboard": {"peso": aboard}}
    return {"id": id, "name": name, "lon": lon, "lat": lat, "kind": kind} | times | goods | more


def plan_of(stops, language="en", route=None, **more):
    totals = {"drive_s": 9 * H, "audit_s": 2 * H, "distance_m": 1_234_000, "crossings": 2}
    totals |= {"service_s": 3 * H, "rest_s": 13 * H, "cost": 4321.5}
    route = {
        "vehicle": "truck 1",
        "vehicle_type": "truck",
        "capacity": {"peso": 9000},
        "load": {"peso": sum(s["demand"]["peso"] for s in stops if s.get("action") != "pickup")},
        "totals": totals,
        "stops": stops,
        "crossings": [],
        "geometry": {"coordinates": [(each["lon"], each["lat"]) for each in stops]},
    } | (route or {})
    return Plan.model_validate(
        {
            "date": MONDAY,
            "scenario": "base",
            "solver": "ga",
            "objective": "cost",
            "language": language,
            "currency": "BRL",
            "units": {"peso": "kg"},
            "totals": totals,
            "routes": [route],
            "unserved": [],
            "depots": [DEPOT],
            "attempts": [{"solver": "ga", "totals": totals, "trucks": 1, "unserved": 0}],
        }
        | more
    )


def two_days(language="en"):
    """Out to Paraíba on Monday at 06:00, a night at the third stop, and home on Tuesday at 13:00.

    Two orders share the first door. The second stop hands over crates, and is placed only by its
    town. A pair goes from the third stop to the fourth, and the last order is half of one.
    """
    market = {"address": "Rua do Sol, 12, Toritama/PE", "phone": "(81) 3000-0001 / 81 3000-0002"}
    market |= {"windows": [(8 * H, 12 * H), (14 * H, 18 * H)], "open_days": [0, 1, 2, 3, 4]}
    crates = {"action": "both", "pickup": {"peso": 80}, "invoices": ["1003"], "note": "=Portão 2"}
    crates |= {"located_by": "town", "address": "Sítio Açude & Cia, Queimadas/PB"}
    half = {"part": {"number": 1, "of": 2}, "invoices": ["1005"], "due_s": 35 * H + 300}
    stops = [
        stop(**DEPOT, hours=6, aboard=4000, kind="depot"),
        stop("a", "Mercado Sol", -36.06, -8.0, 8, 2800, 1200, invoices=["1001"], **market),
        stop("b", "Mercado Sol", -36.06, -8.0, 8.5, 2500, 300, invoices=["1002"], **market)
        | {"same_visit": True},
        stop("c", "Bar do Açude", -35.9, -7.36, 13, 2080, 500, **crates),
        stop("p", "Moinho", -35.5, -7.1, 16, 2180, 100, action="pickup", other_end="Padaria"),
        stop("p", "Padaria", -35.3, -7.5, 33, 2080, 100, other_end="Moinho", invoices=["1004"]),
        stop("s", "Atacado", -35.45, -8.0, 35, 80, 2000, **half),
        stop(**DEPOT, hours=37, aboard=0, kind="depot"),
    ]
    out = {"from": "PE", "to": "PB", "lon": -36.0, "lat": -7.8, "arrival_s": 10 * H}
    back = {"from": "PB", "to": "PE", "lon": -35.33, "lat": -7.6, "arrival_s": 33 * H + 2400}
    night = {"kind": "daily", "start_s": 16 * H + 1800, "duration_s": 13 * H + 1800}
    meal = {"kind": "break", "purpose": "meal", "start_s": 11 * H + 2700, "duration_s": H}
    route = {
        "crossings": [
            out | {"audit_s": H, "wait_s": 1800, "before_stop": 3, "post": "Barra"},
            back | {"audit_s": H, "before_stop": 6},
        ],
        "rests": [
            meal | {"lon": -35.95, "lat": -7.6, "before_stop": 3},
            night | {"lon": -35.5, "lat": -7.1, "before_stop": 5, "at_stop": 4, "place": "Moinho"},
        ],
    }
    far = {"name": "Longe", "lon": -36.6, "lat": -7.4, "demand": {"peso": 40}}
    heavy = {"name": "Pesado", "lon": -36.4, "lat": -8.2, "demand": {"peso": 12_000}}
    return plan_of(
        stops,
        language,
        route,
        estimated_roads=True,
        by_carrier=[far | {"id": "f", "price": 1150}],
        unserved=[heavy | {"id": "x", "cause": "impossible", "reason": "Too heavy."}],
        warnings=[{"kind": "off_post", "vehicle": "truck 1", "message": "Away from all posts."}],
    )


def one_long_day(count):
    """So many stops on a grid 100 m apart, each with two lines of note."""
    visits = [
        stop(f"n{n}", f"Loja {n}", -35.97 + n % 10 / 1e3, -8.27 + n // 10 / 1e3, 6 + n / 9, 0, 1)
        | {"note": "Portão lateral.\nChamar no balcão."}
        for n in range(1, count + 1)
    ]
    ends = [stop(**DEPOT, hours=hours, aboard=0, kind="depot") for hours in (6, 7 + count / 9)]
    return plan_of([ends[0], *visits, ends[1]])
