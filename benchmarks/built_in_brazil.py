"""The built-in Brazil against other sources: python -m benchmarks.built_in_brazil

Seats are compared with those of `municipios.csv`. Then Divisa measures the ways between the same
300 towns twice: on the built-in highways and states, and on those in DIVISA_DATA, which are older
and have roads that the others lack, and the reverse. Takes about a minute.
"""

import csv
import json
import random
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.cases import data_folder
from geodata import earth
from geodata.geocoding import brazil
from geodata.travel.matrix import TravelMatrix
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace

TOWNS = 300
BANDS_KM = ((0, 100), (100, 300), (300, 1000), (1000, 10_000), (0, 10_000))
REGIONS = {1: "North", 2: "North-East", 3: "South-East", 4: "South", 5: "Centre-West"}
BUILT_IN = 'zones = { source = "brazil" }\nroads = { source = "brazil" }'
REFERENCE = """
zones = {{ path = {states}, name = "UF_05" }}
[roads]
path = {roads}
encoding = "utf-8"
max_snap_m = 10000
class_column = "REVESTIMEN"
speeds = {{ Pavimentado = 65, Travessia = 12 }}
default_speed_kmh = 40
exclude = {{ REVESTIMEN = ["Planejada"] }}
"""


def their_seats() -> dict[int, tuple[float, float]]:
    with (data_folder() / "brazil/municipios.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return {int(row["municipio"]): (float(row["lon"]), float(row["lat"])) for row in rows}


def seats() -> None:
    theirs, ours = their_seats(), brazil.towns_by_code()
    points = np.array([(ours[code].lon, ours[code].lat) for code in theirs])
    km = earth.distance_m(points, np.array(list(theirs.values()))) / 1000
    size_mb = sum(path.stat().st_size for path in brazil.DATA.iterdir()) / 1e6
    print(f"{size_mb:.1f} MB. Of {len(km):,} seats, {(km <= 10).mean():.2%} are within 10 km.")
    print(f"The median is {np.median(km):.2f} km off, and the worst {km.max():.0f} km.\n")


def matrix(folder: Path, towns: list[brazil.Town], settings: str) -> TravelMatrix:
    """The first town is the depot."""
    folder.mkdir()
    depot, *clients = towns
    rows = [f"{town.code},{town.lat},{town.lon}" for town in clients]
    (folder / "towns.csv").write_text("\n".join(["id,lat,lon", *rows]))
    (folder / "divisa.toml").write_text(
        f'depots = [{{ name = "Depot", lat = {depot.lat}, lon = {depot.lon} }}]\n'
        f'clients.path = "towns.csv"\nvehicles = [{{ count = 1, capacity = {TOWNS} }}]\n{settings}'
    )
    return Terrain.of(Workspace.open(folder / "divisa.toml").day()).matrix().value


def ways() -> None:
    towns = random.Random(1).sample(sorted(brazil.towns(), key=lambda town: town.code), TOWNS)
    files = {"states": "uf.shp", "roads": "br_roads_5880.shp"}
    paths = {key: json.dumps(str(data_folder() / "brazil" / name)) for key, name in files.items()}
    with tempfile.TemporaryDirectory() as scratch:
        ours = matrix(Path(scratch, "ours"), towns, BUILT_IN)
        theirs = matrix(Path(scratch, "theirs"), towns, REFERENCE.format(**paths))
    print(f"Towns not reached: {len(ours.unreachable)}; on the others, {len(theirs.unreachable)}.")
    known = np.triu((ours.distance_m > 0) & (theirs.distance_m > 0))
    km, region = theirs.distance_m / 1000, np.array([town.code // 10**6 for town in towns])
    groups = {f"{low:,} to {high:,} km": (low < km) & (km <= high) for low, high in BANDS_KM} | {
        f"within the {name}": np.outer(region == digit, region == digit)
        for digit, name in REGIONS.items()
    }
    print("| Pairs | Count | Bias | Median difference | 90th percentile | Same audits | One off |")
    print("|---|---|---|---|---|---|---|")
    for name, group in groups.items():
        pairs = known & group
        excess = ours.distance_m[pairs] / theirs.distance_m[pairs] - 1
        audits = np.abs(ours.crossings[pairs] - theirs.crossings[pairs])
        shares = (*np.percentile(abs(excess), [50, 90]), (audits == 0).mean(), (audits == 1).mean())
        cells = (name, f"{pairs.sum():,}", f"{np.median(excess):+.1%}")
        print("|", " | ".join([*cells, *(f"{share:.1%}" for share in shares)]), "|")
    means = (each.crossings[known].mean() for each in (ours, theirs))
    print("\nAudits on a mean way: {:.2f}; on the others, {:.2f}.".format(*means))


if __name__ == "__main__":
    seats()
    ways()
