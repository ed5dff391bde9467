"""Our times and distances against Valhalla's and OSRM's: python -m benchmarks.matrix_accuracy

There are no audits. Valhalla drives our usual truck. OSRM ships a profile for cars only, so it is
compared with a small van too. Both are models, and neither is the truth. It takes three minutes.
"""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks import cases, road_peers
from benchmarks.road_stops import stops_along
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile
from geodata.travel.matrix import TravelMatrix
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace

STOPS = 150
EXTRACTS = ("porto-alegre", "liechtenstein", "rhein-neckar")
VAN = "roads.truck = { weight_t = 2, height_m = 2, width_m = 1.9, length_m = 4.8 }"
PAIRINGS = (("truck", "", "valhalla"), ("truck", "", "osrm"), ("van", VAN, "osrm"))


def our_matrix(folder: Path, extract: Path, stops: np.ndarray, setting: str) -> TravelMatrix:
    config = cases.gridded(folder, extract, stops, 1, setting)
    return Terrain.of(Workspace.open(config).day()).matrix().value


def compared(ours: TravelMatrix, theirs: road_peers.Answer) -> str:
    """The table's cells, over the pairs that both can drive."""
    both = (ours.drive_s > 0) & (theirs.drive_s > 0)
    low, median, high = np.percentile(ours.drive_s[both] / theirs.drive_s[both], [10, 50, 90])
    farther = np.median(ours.distance_m[both] / theirs.distance_m[both])
    speed_kmh = 3.6 * ours.distance_m[both].sum() / ours.drive_s[both].sum()
    return (
        f"{both.sum():,} | {median:.2f} | {low:.2f} to {high:.2f} | {farther:.2f} | {speed_kmh:.0f}"
    )


def main() -> None:
    print(
        "| Roads | Ours | Against | Pairs | Time | 10th to 90th percentile | Distance | Our km/h |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for name in EXTRACTS:
        extract = cases.data_folder() / "osm" / f"{name}.osm.pbf"
        stops = stops_along(read_osm(extract, Profile()), STOPS, seed=1)
        with tempfile.TemporaryDirectory() as scratch:
            peers = {
                peer: road_peers.ask(peer, extract, stops, Path(scratch, peer))
                for peer in ("valhalla", "osrm")
            }
            for vehicle, setting, peer in PAIRINGS:
                ours = our_matrix(Path(scratch, vehicle), extract, stops, setting)
                print(
                    f"| {name} | {vehicle} | {peer} | {compared(ours, peers[peer])} |", flush=True
                )


if __name__ == "__main__":
    main()
