"""OSRM with contraction hierarchies, from osrm-bindings."""

import shutil
import subprocess
import time
from importlib.util import find_spec
from pathlib import Path

import numpy as np


class Osrm:
    """Prepares an extract with the car profile on all cores, and times each step."""

    def __init__(self, extract: Path, folder: Path) -> None:
        spec = find_spec("osrm")
        if spec is None or spec.origin is None:
            raise SystemExit("This needs osrm-bindings, and so Python 3.12 or newer.")
        import osrm

        home, copy = Path(spec.origin).parent, folder / "map.osm.pbf"
        folder.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(extract, copy)
        car = home / "share" / "profiles" / "car.lua"
        self.extract_s = _timed(home / "bin" / "osrm-extract", "-p", car, copy)
        self.contract_s = _timed(home / "bin" / "osrm-contract", folder / "map.osrm")
        self._osrm = osrm
        self._engine = osrm.OSRM(
            storage_config=str(folder / "map.osrm"), algorithm="CH", use_shared_memory=False
        )

    def table(self, stops: np.ndarray) -> tuple[np.ndarray, float]:
        """The metres between stops, and the seconds that the call took."""
        asked = self._osrm.TableParameters(
            coordinates=list(map(tuple, stops.tolist())), annotations=["duration", "distance"]
        )
        started = time.perf_counter()
        answer = self._engine.Table(asked)
        seconds = time.perf_counter() - started
        return np.array([list(row) for row in answer["distances"]], float), seconds

    def line(self, origin: np.ndarray, destination: np.ndarray) -> np.ndarray:
        ends = [tuple(origin.tolist()), tuple(destination.tolist())]
        asked = self._osrm.RouteParameters(coordinates=ends, overview="full", geometries="geojson")
        points = self._engine.Route(asked)["routes"][0]["geometry"]["coordinates"]
        return np.array([list(point) for point in points])


def _timed(*command: object) -> float:
    started = time.perf_counter()
    subprocess.run(list(map(str, command)), check=True, capture_output=True)
    return time.perf_counter() - started
