"""Workspaces made from the real data in DIVISA_DATA, for benchmarks and tests alike."""

import csv
import json
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from pipeline.planning.formulation import formulate
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from solvers import Problem


@dataclass(frozen=True)
class Region:
    depot: str
    lat: float
    lon: float
    states: tuple[str, ...]


NORTH_EAST = Region("Caruaru", -8.284, -35.970, ("PE", "PB", "RN", "AL", "SE", "CE", "PI", "BA"))
CENTRE_SOUTH = Region(
    "Ribeirão Preto", -21.177, -47.810, ("SP", "MG", "RJ", "ES", "PR", "GO", "MS", "DF")
)


def data_folder() -> Path:
    if "DIVISA_DATA" not in os.environ:
        raise SystemExit("Set DIVISA_DATA to the folder described in docs/benchmarks.md.")
    return Path(os.environ["DIVISA_DATA"]).resolve()


def brazil(folder: Path, region: Region = NORTH_EAST, towns: int = 200) -> Path:
    """A region's largest towns on Brazil's highways, at 60 km/h and an hour an audit."""
    data = data_folder() / "brazil"
    with (data / "municipios.csv").open(encoding="utf-8") as file:
        seats = [row for row in csv.DictReader(file) if row["uf_code"] in region.states]
    seats.sort(key=lambda seat: -int(seat["pop_21"] or 0))
    rows = [(s["municipio"], s["name"], s["lat"], s["lon"]) for s in seats[:towns]]
    return _workspace(
        folder,
        rows,
        f"""
        zones = {{ path = {_quoted(data / "uf.shp")}, name = "UF_05" }}
        roads = {{ path = {_quoted(data / "br_roads_5880.shp")}, max_snap_m = 60000 }}
        borders.default_minutes = 60
        depots = [{{ name = "{region.depot}", lat = {region.lat}, lon = {region.lon} }}]
        vehicles = [{{ count = {towns // 10}, capacity = 150 }}]
        """,
    )


def brazil_problem(towns: int, region: Region = NORTH_EAST) -> Problem:
    """The same towns, as the solvers see them."""
    with tempfile.TemporaryDirectory() as scratch:
        day = Workspace.open(brazil(Path(scratch), region, towns)).day()
        return formulate(day.settings, load_orders(day), Terrain.of(day).matrix().value)


def liechtenstein(folder: Path, clients: int = 60) -> Path:
    """Buildings drawn at random, with the municipalities as zones and five minutes an audit."""
    extract = data_folder() / "osm" / "liechtenstein.osm.pbf"
    areas = gpd.read_file(extract, layer="multipolygons")
    towns = areas[areas["admin_level"] == "8"]
    homes = shapely.centroid(areas[areas["building"].notna()].geometry.values)
    homes = homes[shapely.contains(towns.union_all(), homes)]
    drawn = np.random.default_rng(0).choice(homes, clients, replace=False)
    return _workspace(
        folder,
        [(n, f"building {n}", home.y, home.x) for n, home in enumerate(drawn, 1)],
        f"""
        zones = {{ path = {_quoted(extract)}, admin_level = 8 }}
        roads = {{ path = {_quoted(extract)}, default_speed_kmh = 40, max_snap_m = 1500 }}
        borders = {{ default_minutes = 5, tolerance_m = 200 }}
        depots = [{{ name = "Vaduz", lat = 47.1410, lon = 9.5215 }}]
        vehicles = [{{ count = 8, capacity = 80 }}]
        """,
    )


def gridded(folder: Path, roads: Path, stops: np.ndarray, side: int, extra: str = "") -> Path:
    """Stops, of which the first is the depot, under `side` by `side` zones and 30 minutes an audit.

    The scenario `slow` has audits of 90 minutes.
    """
    xs, ys = np.linspace(stops.min(axis=0), stops.max(axis=0), side + 1).T
    xs[[0, -1]], ys[[0, -1]] = (-180, 180), (-90, 90)
    cells = [shapely.box(xs[i], ys[j], xs[i + 1], ys[j + 1]) for i, j in np.ndindex(side, side)]
    folder.mkdir(parents=True, exist_ok=True)
    names = {"name": [f"Z{number}" for number in range(len(cells))]}
    gpd.GeoDataFrame(names, geometry=cells, crs=4326).to_file(folder / "zones.gpkg")
    return _workspace(
        folder,
        [(n, f"stop {n}", lat, lon) for n, (lon, lat) in enumerate(stops[1:], 1)],
        f"""
        zones.path = "zones.gpkg"
        roads.path = {_quoted(roads)}
        borders.default_minutes = 30
        scenarios.slow.borders.default_minutes = 90
        depots = [{{ lat = {stops[0, 1]}, lon = {stops[0, 0]} }}]
        vehicles = [{{ count = {len(stops) // 10}, capacity = 150 }}]
        {extra}
        """,
    )


def _workspace(folder: Path, places: list[tuple], settings: str) -> Path:
    """Demands are invented: 1 to 10, evenly."""
    folder.mkdir(parents=True, exist_ok=True)
    demands = np.random.default_rng(0).integers(1, 11, len(places))
    with (folder / "clients.csv").open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", "name", "lat", "lon", "demand"])
        table.writerows((*place, demand) for place, demand in zip(places, demands, strict=True))
    config = folder / "divisa.toml"
    common = 'clients.path = "clients.csv"\nscenarios.endpoints.borders.method = "endpoints"'
    config.write_text(common + settings, encoding="utf-8")
    return config


def _quoted(path: Path) -> str:
    return json.dumps(str(path))
