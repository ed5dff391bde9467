"""OSRM and Valhalla, each run in a process of its own.

OSRM's bindings need Python 3.12 or newer. DIVISA_PEERS names an interpreter that has NumPy,
osrm-bindings and pyvalhalla; by default it is this one.
"""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

TRUCK = {"weight": 23, "height": 4, "width": 2.5, "length": 12, "top_speed": 90}


class Answer(NamedTuple):
    """Tables by [from, to], with NaN where there is no path, and the seconds of each step."""

    drive_s: np.ndarray
    distance_m: np.ndarray
    reading_s: float
    preparing_s: float
    table_s: float


def ask(peer: str, extract: Path, stops: np.ndarray, folder: Path) -> Answer:
    """`peer` is `osrm`, with its profile for cars, or `valhalla`, with our usual truck."""
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(extract, folder / "map.osm.pbf")
    np.save(folder / "stops.npy", stops)
    _timed(os.environ.get("DIVISA_PEERS", sys.executable), "-I", __file__, peer, folder)
    with np.load(folder / "answer.npz") as answer:
        return Answer(**{name: answer[name][()] for name in answer})


def _osrm(folder: Path, stops: np.ndarray) -> Answer:
    import osrm

    home, prepared = Path(osrm.__file__).parent, folder / "map.osrm"
    car = home / "share" / "profiles" / "car.lua"
    reading_s = _timed(home / "bin" / "osrm-extract", "-p", car, folder / "map.osm.pbf")
    preparing_s = _timed(home / "bin" / "osrm-contract", prepared)
    engine = osrm.OSRM(storage_config=str(prepared), algorithm="CH", use_shared_memory=False)
    asked = osrm.TableParameters(
        coordinates=list(map(tuple, stops.tolist())), annotations=["duration", "distance"]
    )
    times = []
    for _ in range(3):
        started = time.perf_counter()
        answer = engine.Table(asked)
        times.append(time.perf_counter() - started)
    tables = (
        np.array([list(row) for row in answer[key]], float) for key in ("durations", "distances")
    )
    return Answer(*tables, reading_s, preparing_s, float(np.median(times)))


def _valhalla(folder: Path, stops: np.ndarray) -> Answer:
    """Each pair is routed alone, as its matrix service gives up on some that it can route."""
    import valhalla

    (folder / "tiles").mkdir(exist_ok=True)
    config = valhalla.get_config(tile_extract="", tile_dir=folder / "tiles")
    config["mjolnir"] |= {"admin": "", "timezone": "", "traffic_extract": ""}
    (folder / "valhalla.json").write_text(json.dumps(config))
    build = Path(valhalla.__file__).parent / "bin" / "valhalla_build_tiles"
    reading_s = _timed(build, "-c", folder / "valhalla.json", folder / "map.osm.pbf")
    actor, started = valhalla.Actor(folder / "valhalla.json"), time.perf_counter()
    drive_s, distance_m = np.full((2, len(stops), len(stops)), np.nan)
    for pair in sampled_pairs(len(stops)):
        request = {
            "locations": [{"lon": lon, "lat": lat} for lon, lat in stops[list(pair)].tolist()],
            "costing": "truck",
            "costing_options": {"truck": TRUCK},
            "directions_type": "none",
        }
        try:
            summary = actor.route(request)["trip"]["summary"]
        except RuntimeError:
            continue
        drive_s[pair], distance_m[pair] = summary["time"], 1000 * summary["length"]
    return Answer(drive_s, distance_m, reading_s, 0, time.perf_counter() - started)


def sampled_pairs(stops: int) -> list[tuple[int, int]]:
    """From each stop to the next three."""
    return [(stop, (stop + step) % stops) for stop in range(stops) for step in (1, 2, 3)]


def _timed(*command: object) -> float:
    started = time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{done.stdout[-2000:]}{done.stderr}\nIs DIVISA_PEERS set rightly?")
    return time.perf_counter() - started


if __name__ == "__main__":
    where = Path(sys.argv[2])
    run = {"osrm": _osrm, "valhalla": _valhalla}[sys.argv[1]]
    np.savez(where / "answer.npz", **run(where, np.load(where / "stops.npy"))._asdict())
