"""Our times and distances against Valhalla's and OSRM's: python -m benchmarks.matrix_accuracy

There are no audits. Valhalla drives our usual truck. OSRM ships a profile for cars only, so it is
compared with a small van too. Both are models, and neither is the truth. It takes three minutes.
Trips are between random stops. A round is the short legs between the stops nearest their middle.
"""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks import cases, road_peers
from benchmarks.road_stops import stops_along
from geodata import earth
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile
from geodata.travel.matrix import TravelMatrix
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace

STOPS, ON_THE_ROUND = 150, 60
SEED = 7  # the delays were set on other stops
EXTRACTS = ("porto-alegre", "liechtenstein", "rhein-neckar")
VAN = "roads.truck = { weight_t = 2, height_m = 2, width_m = 1.9, length_m = 4.8 }"
PAIRINGS = (("truck", "", "valhalla"), ("truck", "", "osrm"), ("van", VAN, "osrm"))


def our_matrix(folder: Path, extract: Path, stops: np.ndarray, setting: str) -> TravelMatrix:
    config = cases.gridded(folder, extract, stops, 1, setting)
    return Terrain.of(Workspace.open(config).day()).matrix().value


def round_among(stops: np.ndarray) -> np.ndarray:
    """From their middle, always on to the nearest one left."""
    left, at, visited = list(stops), np.median(stops, axis=0), []
    while len(visited) < ON_THE_ROUND:
        visited.append(at := left.pop(int(earth.distance_m(at, np.array(left)).argmin())))
    return np.array(visited)


def compared(ours: TravelMatrix, theirs: road_peers.Answer, pairs: np.ndarray) -> str:
    """The table's cells, over the pairs that both can drive."""
    both = pairs & (ours.drive_s > 0) & (theirs.drive_s > 0)
    low, median, high = np.percentile(ours.drive_s[both] / theirs.drive_s[both], [10, 50, 90])
    farther = np.median(ours.distance_m[both] / theirs.distance_m[both])
    own, other = (
        3.6 * each.distance_m[both].sum() / each.drive_s[both].sum() for each in (ours, theirs)
    )
    spread, speeds = f"{low:.2f} to {high:.2f}", f"{own:.0f} | {other:.0f}"
    return f"{both.sum():,} | {median:.2f} | {spread} | {farther:.2f} | {speeds}"


def main() -> None:
    headings = "Pairs | Time | 10th to 90th percentile | Distance | Our km/h | Their km/h"
    print(f"| Roads | Ours | Against | Legs | {headings} |\n{'|---' * 10}|")
    is_trip = np.arange(STOPS + ON_THE_ROUND) < STOPS
    legs = {
        "trips": np.outer(is_trip, is_trip),
        "round": np.eye(len(is_trip), k=1, dtype=bool) & ~is_trip[:, None],
    }
    for name in EXTRACTS:
        extract = cases.data_folder() / "osm" / f"{name}.osm.pbf"
        stops = stops_along(read_osm(extract, Profile()), 4 * STOPS, SEED)
        stops = np.concatenate([stops[:STOPS], round_among(stops[STOPS:])])
        with tempfile.TemporaryDirectory() as scratch:
            peers = {
                peer: road_peers.ask(peer, extract, stops, Path(scratch, peer))
                for peer in ("valhalla", "osrm")
            }
            for vehicle, setting, peer in PAIRINGS:
                ours = our_matrix(Path(scratch, vehicle), extract, stops, setting)
                for kind, pairs in legs.items():
                    cells = compared(ours, peers[peer], pairs)
                    print(f"| {name} | {vehicle} | {peer} | {kind} | {cells} |", flush=True)


if __name__ == "__main__":
    main()
