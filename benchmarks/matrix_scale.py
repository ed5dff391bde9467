"""Time and memory of `divisa matrix` on large networks: python -m benchmarks.matrix_scale

It takes about eight minutes. With --quick it takes one, and runs only the smallest.
"""

import ast
import re
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from importlib.resources import files
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from benchmarks import cases
from benchmarks.made_up_state import write_state
from benchmarks.timing import Usage, timed_divisa
from geodata.roads.model import Roads
from pipeline.storage import archive


def state(folder: Path, junctions: int, stops: int) -> Path:
    folder.mkdir(parents=True)
    places = write_state(folder / "state.osm.pbf", junctions)
    random = np.random.default_rng(0)
    drawn = random.choice(places, stops, replace=False) + random.uniform(-2e-4, 2e-4, (stops, 2))
    return cases.gridded(folder, folder / "state.osm.pbf", drawn, side=4)


def world(folder: Path, stops: int) -> Path:
    """The highways of scgraph-data as a layer of lines, with stops on their largest landmass."""
    # The module imports a name that current scgraph lacks, so its two literals are read instead.
    module = files("scgraph_data").joinpath("world_highways.py").read_text(encoding="utf-8")
    graph, nodes = map(ast.literal_eval, re.findall(r"^(?:graph|nodes)=(.*)", module, re.MULTILINE))
    folder.mkdir(parents=True)
    places = np.array(nodes)[:, ::-1]
    links = np.array([(a, b, km) for a, row in enumerate(graph) for b, km in row.items() if a < b])
    ends = links[:, :2].astype(int)
    lines = shapely.linestrings(places[ends])
    layer = gpd.GeoDataFrame({"metres": 1000 * links[:, 2]}, geometry=lines, crs=4326)
    layer.to_parquet(folder / "world.parquet")
    _, part = connected_components(csr_array((links[:, 2] >= 0, ends.T), (len(places),) * 2))
    mainland = places[part == np.bincount(part).argmax()]
    drawn = np.random.default_rng(0).choice(mainland, stops, replace=False)
    return cases.gridded(
        folder, folder / "world.parquet", drawn, 4, 'roads.length_column = "metres"'
    )


def run(config: Path, *options: str) -> Usage:
    return timed_divisa("matrix", config, *options, "--out", config.with_name("m.npz"))


def size(config: Path) -> int:
    (stored,) = config.parent.glob(".divisa/cache/Roads-*.npz")
    return archive.load(stored, Roads).junctions


def main() -> None:
    networks = {
        "Generated, a tenth": (state, 300_000, 500),
        "Generated": (state, 3_000_000, 5000),
        "World highways": (world, 5000),
    }
    print("| Network | Junctions | Stops | First matrix | Memory | A changed penalty | Cache |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        run(state(Path(scratch, "compile"), 5000, 20))
        for name, (make, *sizes) in list(networks.items())[: 1 if "--quick" in sys.argv else None]:
            # A child's peak memory starts from its parent's, so this process must stay small.
            with ProcessPoolExecutor(1) as apart:
                config = apart.submit(make, Path(scratch, name), *sizes).result()
            first = run(config)
            cache = sum(file.stat().st_size for file in config.parent.glob(".divisa/cache/*"))
            again = run(config, "--scenario", "slow")
            with ProcessPoolExecutor(1) as apart:
                junctions = apart.submit(size, config).result()
            figures = (
                f"{first.seconds:.0f} s (CPU {first.cpu_seconds:.0f}) | {first.gigabytes:.1f} GB | "
                f"{again.seconds:.0f} s | {cache / 1e9:.1f} GB"
            )
            print(f"| {name} | {junctions:,} | {sizes[-1]:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
