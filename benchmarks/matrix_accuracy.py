"""Our distances against OSRM's, with no audits: python -m benchmarks.matrix_accuracy [PICTURES]

OSRM ships a profile for cars only, so our side is run both as the usual truck and as a small van.
With a folder for pictures, the worst pairs are drawn there.
"""

import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection

from benchmarks import cases
from benchmarks.osrm_peer import Osrm
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace

STOPS, WORST = 300, 6
VEHICLES = {
    "truck": "",
    "van": "roads.truck = { weight_t = 2, height_m = 2, width_m = 1.9, length_m = 4.8 }",
}


def worst_pairs(excess_m: np.ndarray) -> list[tuple[int, int]]:
    """The largest differences in metres, with no stop twice: one odd stop spoils its whole row."""
    left, pairs = np.abs(excess_m), []
    for _ in range(WORST):
        pair = divmod(int(np.nanargmax(left)), len(left))
        pairs.append(pair)
        left[list(pair)] = left[:, list(pair)] = np.nan
    return pairs


def draw(path: Path, terrain: Terrain, peer: Osrm, stops: np.ndarray, excess_m: np.ndarray) -> None:
    assert terrain.network
    router, roads = terrain.router(), terrain.network.value.roads
    figure, panels = plt.subplots(2, WORST // 2, figsize=(18, 12), layout="constrained")
    for panel, pair in zip(panels.flat, worst_pairs(excess_m), strict=True):
        ours, theirs = router.leg(*pair).points, peer.line(*stops[list(pair)])
        panel.plot(*theirs.T, linewidth=4, color="orange", label="OSRM")
        panel.plot(*ours.T, linewidth=1.5, color="navy", label="Divisa")
        panel.plot(*ours[0], "ko")
        streets = np.split(roads.points, roads.offsets[1:-1])
        panel.add_collection(LineCollection(streets, color="0.8", zorder=0), autolim=False)
        panel.set_title(f"{pair[0]} to {pair[1]}: {excess_m[pair]:+,.0f} m")
        panel.legend()
    figure.savefig(path, dpi=80)


def main() -> None:
    print("| Extract | As a | Median difference | 90th percentile | 99th | Within 5% |")
    print("|---|---|---|---|---|---|")
    for name in ("liechtenstein", "porto-alegre"):
        extract = cases.data_folder() / "osm" / f"{name}.osm.pbf"
        stops = cases.stops_along(read_osm(extract, Profile()), STOPS)
        with tempfile.TemporaryDirectory() as scratch:
            peer = Osrm(extract, Path(scratch, "osrm"))
            theirs = peer.table(stops)[0]
            for vehicle, setting in VEHICLES.items():
                config = cases.gridded(Path(scratch, vehicle), extract, stops, 1, setting)
                terrain = Terrain.of(Workspace.open(config).day())
                excess_m = terrain.matrix().value.distance_m - theirs
                apart = (np.abs(excess_m) / np.maximum(theirs, 1))[~np.eye(STOPS, dtype=bool)]
                apart = np.nan_to_num(apart, nan=1)  # OSRM found no path
                shares = [*np.percentile(apart, [50, 90, 99]), (apart < 0.05).mean()]
                print(f"| {name} | {vehicle} | {' | '.join(f'{each:.1%}' for each in shares)} |")
                for folder in map(Path, sys.argv[1:]):
                    folder.mkdir(parents=True, exist_ok=True)
                    draw(folder / f"{name}-{vehicle}.png", terrain, peer, stops, excess_m)


if __name__ == "__main__":
    main()
