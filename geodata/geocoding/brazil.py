"""The built-in Brazil: states, highways, towns and postcodes. `data/CREDITS.md` has the sources."""

import gzip
import hashlib
from bisect import bisect_right
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import shapely

from geodata.geocoding.spelling import SMALL_WORDS, words

if TYPE_CHECKING:
    import geopandas as gpd

DATA = Path(__file__).parent / "data"

STATES_CREDIT = "IBGE"
HIGHWAYS_CREDIT = "© OpenStreetMap contributors"
TOWNS_CREDIT = "GeoNames, IBGE"

SPEEDS_KMH = {"highway": 65.0, "road": 50.0, "ferry": 12.0}

_NEIGHBOURS = 20

STATE_NAMES = {
    "AC": "Acre",
    "AL": "Alagoas",
    "AM": "Amazonas",
    "AP": "Amapá",
    "BA": "Bahia",
    "CE": "Ceará",
    "DF": "Distrito Federal",
    "ES": "Espírito Santo",
    "GO": "Goiás",
    "MA": "Maranhão",
    "MG": "Minas Gerais",
    "MS": "Mato Grosso do Sul",
    "MT": "Mato Grosso",
    "PA": "Pará",
    "PB": "Paraíba",
    "PE": "Pernambuco",
    "PI": "Piauí",
    "PR": "Paraná",
    "RJ": "Rio de Janeiro",
    "RN": "Rio Grande do Norte",
    "RO": "Rondônia",
    "RR": "Roraima",
    "RS": "Rio Grande do Sul",
    "SC": "Santa Catarina",
    "SE": "Sergipe",
    "SP": "São Paulo",
    "TO": "Tocantins",
}


@dataclass(frozen=True)
class Town:
    """A municipality, placed at its seat."""

    code: int  # IBGE's, of seven digits
    name: str
    state: str
    lon: float
    lat: float
    population: int
    other_names: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        return f"{self.name}/{self.state}"


@dataclass(frozen=True)
class District:
    """A part of a town whose own place is known, such as Taguatinga in Brasília."""

    name: str
    town: Town
    lon: float
    lat: float

    @property
    def label(self) -> str:
        return f"{self.name}, {self.town.label}"


@cache
def states() -> dict[str, shapely.Geometry]:
    """Outlines by UF, with neither gaps nor overlaps between them."""
    return {state: shapely.from_wkt(outline) for state, outline in _rows("states")}


@lru_cache(maxsize=1024)
def state_of(text: str) -> str | None:
    """The UF that `pe`, `BR-PE`, `Pernambuco` or IBGE's `26` stands for."""
    return _state_spellings().get(_state_key(text.removesuffix(".0")))


def highways() -> "gpd.GeoDataFrame":
    """Two-way lines that meet at their ends. The class `road` is estimated, not mapped."""
    import geopandas as gpd

    kinds, lengths_m, lines = zip(*_rows("highways"), strict=True)
    columns = {"class": kinds, "ref": "", "length_m": list(map(float, lengths_m))}
    return gpd.GeoDataFrame(columns, geometry=shapely.from_wkt(lines), crs=4326)


@cache
def towns() -> tuple[Town, ...]:
    """The largest come first."""
    return tuple(
        Town(int(code), name, state, float(lon), float(lat), int(people), tuple(others))
        for code, name, state, lon, lat, people, *others in _rows("towns")
    )


@cache
def towns_by_code() -> dict[int, Town]:
    return {town.code: town for town in towns()}


@cache
def districts() -> tuple[District, ...]:
    return tuple(
        District(name, towns_by_code()[int(code)], float(lon), float(lat))
        for code, name, lon, lat in _rows("districts")
    )


@cache
def outline(code: int) -> shapely.Geometry:
    """A town's whole territory, true to about 2 km."""
    shape = shapely.from_wkt(_outlines()[code])
    shapely.prepare(shape)
    return shape


@lru_cache(maxsize=1 << 14)
def town_at(lon: float, lat: float) -> Town | None:
    """The town whose territory holds a point, if it is one of those with the nearest seats."""
    nearest = np.argpartition(np.abs(_seats() - complex(lon, lat)), _NEIGHBOURS)[:_NEIGHBOURS]
    around = (towns()[index] for index in sorted(nearest))
    return next((t for t in around if shapely.contains_xy(outline(t.code), lon, lat)), None)


def at_postcode(postcode: int) -> Town | District | None:
    """What the range that holds this CEP belongs to, if any does."""
    firsts, ranges = _postcodes()
    position = bisect_right(firsts, postcode) - 1
    return ranges[position][1] if position >= 0 and postcode <= ranges[position][0] else None


@cache
def edition() -> str:
    """Changes whenever the data does."""
    content = b"".join(path.read_bytes() for path in sorted(DATA.glob("*.csv.gz")))
    return hashlib.sha256(content).hexdigest()[:12]


def _rows(name: str) -> list[list[str]]:
    """No cell holds a semicolon, so none is quoted."""
    lines = gzip.decompress((DATA / f"{name}.csv.gz").read_bytes()).decode().splitlines()
    return [line.split(";") for line in lines[1:]]


@cache
def _seats() -> np.ndarray:
    return np.array([complex(town.lon, town.lat) for town in towns()])


@cache
def _outlines() -> dict[int, str]:
    return {int(code): text for code, text in _rows("outlines")}


@cache
def _postcodes() -> tuple[list[int], list[tuple[int, Town | District]]]:
    parts = {(str(district.town.code), district.name): district for district in districts()}
    rows = _rows("postcodes")
    return [int(row[0]) for row in rows], [
        (int(last), parts[code, name] if name else towns_by_code()[int(code)])
        for _, last, code, name in rows
    ]


@cache
def _state_spellings() -> dict[str, str]:
    codes = {str(town.code)[:2]: town.state for town in towns()}
    names = {_state_key(name): state for state, name in STATE_NAMES.items()}
    return {state.lower(): state for state in STATE_NAMES} | names | codes


def _state_key(text: str) -> str:
    parts = [word for word in words(text) if word not in ("br", "estado")]
    is_initials = len(parts) == 2 and len("".join(parts)) == 2
    return "".join(word for word in parts if is_initials or word not in SMALL_WORDS)
