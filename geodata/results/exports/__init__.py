"""A plan as files for other programs."""

import re
import unicodedata
from collections.abc import Sequence

from geodata.results.exports import maps, spreadsheets
from geodata.results.exports.reports import Report
from geodata.results.exports.tables import tables_of
from geodata.results.plan import Plan


def export_files(plan: Plan, reports: Sequence[Report] = ()) -> dict[str, bytes]:
    """Each file's path within the plan's folder, and its content. `reports` join the workbook."""
    tables = tables_of(plan)
    texts = {
        "plan.json": plan.model_dump_json(),
        "stops.csv": spreadsheets.csv_text(tables["stops"]),
        "routes.csv": spreadsheets.csv_text(tables["routes"]),
        "routes.geojson": maps.routes_geojson(plan),
        "stops.geojson": maps.stops_geojson(plan),
        "routes.gpx": maps.gpx(plan, plan.routes),
        **{
            f"{stem}.gpx": maps.gpx(plan, [route])
            for stem, route in zip(driver_stems(plan), plan.routes, strict=True)
        },
    }
    files = {name: text.encode() for name, text in texts.items()}
    return files | {"plan.xlsx": spreadsheets.workbook(plan.date, tables, reports)}


def driver_stems(plan: Plan) -> list[str]:
    """Where each route's own files go, less their suffix. Of a name, only a-z and digits count."""
    stems: list[str] = []
    for route in plan.routes:
        plain = unicodedata.normalize("NFKD", route.vehicle).encode("ascii", "ignore").decode()
        stem = "drivers/" + ("-".join(re.findall("[a-z0-9]+", plain.lower()))[-60:] or "truck")
        stems.append(f"{stem}_{len(stems) + 1}" if stem in stems else stem)
    return stems
