"""Small worlds on the equator, laid out in kilometres. At 60 km/h a kilometre takes a minute."""

import csv
import json

import numpy as np
import openpyxl
import shapely

from geodata.inputs.clients import Place
from geodata.inputs.zones import Zones
from geodata.roads.model import join_ways
from geodata.travel.matrix import measure

# One kilometre east and north, in degrees, from WGS 84's equatorial and meridional radii.
KM = np.degrees(1000 / np.array([6_378_137.0, 6_335_439.3]))
ORIGIN = np.array([10.0, 0.0])


def degrees(points):
    return ORIGIN + np.array(points, float) * KM


def kilometres(points):
    return (np.array(points, float) - ORIGIN) / KM


def box(west, east, south=-50, north=50):
    return shapely.box(*degrees((west, south)), *degrees((east, north)))


def zones_of(**shapes):
    return Zones(tuple(shapes), np.array(list(shapes.values()), object))


def roads_of(*lines, speeds=None):
    """`speeds` maps a line's index to its km/h with and against it."""
    points = np.concatenate([np.array(line, float) for line in lines])
    _, keys = np.unique(points, axis=0, return_inverse=True)
    speed_kmh = np.array([(speeds or {}).get(i, (60, 60)) for i in range(len(lines))], float)
    return join_ways(degrees(points), np.array([len(x) for x in lines]), keys, speed_kmh)[0]


def matrix_of(router):
    places = [Place(id=str(n), name="", lat=0, lon=0) for n in range(len(router.zones))]
    return measure(router, places, "ABCD", depots=1)


def write_layer(path, rows):
    """GeoJSON from (properties, shape) pairs."""
    features = [
        {"type": "Feature", "properties": properties, "geometry": shapely.geometry.mapping(shape)}
        for properties, shape in rows
    ]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def write_workspace(
    folder, clients=None, extra="", vehicles="count = 2\ncapacity = 10", columns=None
):
    """One road from km 0 to 30 through zones A, B and C, 10 km each, with the depot at km 1.

    `clients` are CSV rows: id, name, km east, km north, then `columns`. These are by default the
    demand, the window's start and end, and the minutes of service.
    """
    folder.mkdir(parents=True, exist_ok=True)
    strips = {"A": box(-5, 10), "B": box(10, 20), "C": box(20, 35)}
    write_layer(folder / "zones.geojson", [({"UF": n}, shape) for n, shape in strips.items()])
    write_layer(folder / "roads.geojson", [({}, shapely.LineString(degrees([(0, 0), (30, 0)])))])
    if clients is None:
        clients = [("a", "Near", 5, 0, 4), ("c", "Far", 25, 0, 4)]
    with (folder / "clients.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(("id", "name", "lon", "lat", *(columns or _COLUMNS)))
        table.writerows((i, n, *degrees((x, y)), *rest) for i, n, x, y, *rest in clients)
    lon, lat = degrees((1, 0))
    (folder / "divisa.toml").write_text(
        f"""clients.path = "clients.csv"
zones.path = "zones.geojson"
zones.name = "UF"
roads.path = "roads.geojson"
borders.default_minutes = 30
solve.iterations = 300
{extra}
[[depots]]
name = "Base"
lat = {lat}
lon = {lon}
[[vehicles]]
{vehicles}
""",
        encoding="utf-8",
    )
    return folder / "divisa.toml"


_COLUMNS = ("demand", "window_start", "window_end", "service_minutes")


def write_workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def write_bypass(folder, extra="", clients=(("c", "Far", 25, 0, 4),), **scene):
    """The same road, but A meets C north of B, on a bypass that is 20 km longer.

    It has one audit in place of two, so it pays once an audit takes 20 minutes.
    """
    config = write_workspace(folder, clients, f'solve.solvers = ["sisr"]\n{extra}', **scene)
    shapes = {
        "A": box(-5, 10) | box(10, 15, south=5),
        "B": box(10, 20, north=5),
        "C": box(20, 35) | box(15, 20, south=5),
    }
    write_layer(folder / "zones.geojson", [({"UF": n}, shape) for n, shape in shapes.items()])
    lines = [(0, 0), (8, 0), (22, 0), (30, 0)], [(8, 0), (8, 10), (22, 10), (22, 0)]
    write_layer(folder / "roads.geojson", [({}, shapely.LineString(degrees(x))) for x in lines])
    return config
