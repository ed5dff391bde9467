"""How well and how fast addresses are located: python -m benchmarks.geocoding [--tuning]

Each set of addresses is halved by street. The matching was tuned on one half, which `--tuning`
shows along with its misses; the other half is the one to report. Takes under a minute.
"""

import csv
import random
import sys
import tempfile
import time
import zlib
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import osmium
import shapely

from benchmarks.cases import data_folder
from geodata import earth
from geodata.geocoding import brazil
from geodata.geocoding.addresses import Address, Location
from geodata.geocoding.locating import locate
from geodata.geocoding.spelling import fold

TUNING = "--tuning" in sys.argv
ON_STREET_M = 100  # from a bin to the street that was found, for that to be the right one
ROWS = 10_000

Case = tuple[Address, tuple[float, float]]


def is_shown(street: str) -> bool:
    return zlib.crc32(street.encode()) % 2 == TUNING


def named_ways(path: Path) -> dict[str, shapely.Geometry]:
    lines = defaultdict(list)
    for way in osmium.FileProcessor(path).with_locations():
        if way.is_way() and "name" in way.tags:
            points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
            if len(points) > 1:
                for key in ("name", "official_name", "alt_name", "short_name", "old_name"):
                    for name in way.tags.get(key, "").split(";"):
                        lines[name].append(points)
    return {name: shapely.MultiLineString(each) for name, each in lines.items() if name}


def bins(box: shapely.Geometry) -> list[Case]:
    """Porto Alegre's litter bins within the extract's box."""
    path = data_folder() / "addresses/porto-alegre-bins.csv"
    cases = []
    for row in csv.DictReader(path.read_text("latin-1").splitlines(), delimiter=";"):
        if row["LATITUDE"] and row["LONGITUDE"]:
            lon, lat = (float(row[name].replace(",", ".")) for name in ("LONGITUDE", "LATITUDE"))
            street = " ".join(filter(None, (row["CATEGORIA"], row["PREPOSICAO"], row["NOME"])))
            address = Address(street=street, number=row["LOTE"], town="PORTO ALEGRE", state="RS")
            cases += [(address, (lon, lat))] * box.contains(shapely.Point(lon, lat))
    return cases


def porto_alegre() -> None:
    extract = data_folder() / "osm/porto-alegre.osm.pbf"
    ways = named_ways(extract)
    whole = bins(shapely.GeometryCollection(list(ways.values())).envelope)
    cases = [case for case in whole if is_shown(case[0].street)]
    print(f"Porto Alegre: {len(cases):,} of {len(whole):,} bins\n")
    print("| Typed | Right street | Wrong street | By town | Median error | 90th percentile |")
    print("|---|---|---|---|---|---|")
    for style, typed in {
        "in columns": [address for address, _ in cases],
        "in one column": [Address(text=address.line) for address, _ in cases],
        "with no commas": [Address(text=address.line.replace(",", "")) for address, _ in cases],
    }.items():
        verdicts, errors_m, misses = Counter(), [], Counter()
        for found, (address, truth) in zip(locate(typed, osm_path=extract), cases, strict=True):
            verdict = "town"
            if isinstance(found, Location) and found.located_by in ("address", "street"):
                street = ways.get(found.label.split(", ")[0], shapely.Point(found.lon, found.lat))
                gap_m = street.distance(shapely.Point(truth)) * earth.METRES_PER_DEGREE
                verdict = "right" if gap_m <= ON_STREET_M else "wrong"
                errors_m.append(error_m(found, truth))
            verdicts[verdict] += 1
            misses[verdict, address.street, getattr(found, "label", "")] += verdict != "right"
        shares = (f"{verdicts[each] / len(cases):.1%}" for each in ("right", "wrong", "town"))
        errors = (f"{each:,.0f} m" for each in np.percentile(errors_m, [50, 90]))
        print("|", " | ".join([style, *shares, *errors]), "|")
    if TUNING:
        print(*(+misses).most_common(), sep="\n")


def liechtenstein() -> None:
    """A third of the addresses lose their number, on every object that bears it."""
    extract, houses = data_folder() / "osm/liechtenstein.osm.pbf", {}
    for each in osmium.FileProcessor(extract).with_locations():
        if not each.is_relation() and all(key := house_key(each)):
            nodes = each.nodes if each.is_way() else [each]
            houses[key] = (
                each.tags.get("addr:city", ""),
                np.mean([(n.lon, n.lat) for n in nodes], 0),
            )
    hidden = set(random.Random(1).sample(sorted(houses), len(houses) // 3))
    with tempfile.TemporaryDirectory() as scratch:
        with osmium.SimpleWriter(copy := Path(scratch, "hidden.osm.pbf")) as writer:
            for each in osmium.FileProcessor(extract):
                tags = {tag.k: tag.v for tag in each.tags if tag.k != "addr:housenumber"}
                writer.add(each.replace(tags=tags) if house_key(each) in hidden else each)
        keys = [key for key in houses if is_shown(key[0])]
        typed = [Address(street=key[0], number=key[1], town=houses[key][0]) for key in keys]
        found = dict(zip(keys, locate(typed, osm_path=copy), strict=True))
    print("\n| Liechtenstein | Addresses | As `address` | Median error | 90th percentile |")
    print("|---|---|---|---|---|")
    for name, chosen in {"hidden": hidden, "kept": houses.keys() - hidden}.items():
        places = [(found[key], houses[key][1]) for key in keys if key in chosen]
        errors_m = [error_m(*pair) if isinstance(pair[0], Location) else 1e6 for pair in places]
        exact = np.mean([getattr(place, "located_by", "") == "address" for place, _ in places])
        median, worst = np.percentile(errors_m, [50, 90])
        print(f"| {name} | {len(places):,} | {exact:.1%} | {median:,.0f} m | {worst:,.0f} m |")


def house_key(each: osmium.osm.OSMObject) -> tuple[str, str, str]:
    """Towns share names of streets, so the town belongs to an address."""
    return tuple(each.tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "city"))


def error_m(found: Location, truth: tuple[float, float]) -> float:
    return float(earth.distance_m(np.array([found.lon, found.lat]), np.array(truth)))


def speed() -> None:
    """Nearly every row differs from the others, and nothing is cached from before."""
    draw, extract = random.Random(1), data_folder() / "osm/porto-alegre.osm.pbf"
    towns = draw.choices(brazil.towns(), k=ROWS)
    streets = draw.choices(sorted(named_ways(extract)), k=ROWS)
    batches = {
        "towns with their states": [Address(town=fold(t.name), state=t.state) for t in towns],
        "CEPs": [Address(postcode=f"{draw.randrange(10**6, 10**8):08}") for _ in towns],
        "addresses all over Brazil, in one column": [
            Address(text=f"{street}, {draw.randint(1, 999)} - Centro, {town.label}")
            for street, town in zip(streets, towns, strict=True)
        ],
        "addresses in Porto Alegre, on its streets": [
            Address(text=f"{fold(street)} {draw.randint(1, 999)} porto alegre rs")
            for street in streets
        ],
        "names of no town": [Address(town=street.partition(" ")[2]) for street in streets],
    }
    print(f"\n| {ROWS:,} rows | Seconds of CPU |\n|---|---|")
    for name, addresses in batches.items():
        forget()
        start = time.process_time()
        locate(addresses, near=[(-35.97, -8.28)], osm_path=extract if "streets" in name else None)
        print(f"| {name} | {time.process_time() - start:.1f} |")


def forget() -> None:
    for name, module in list(sys.modules.items()):
        if name.startswith("geodata.geocoding."):
            for value in vars(module).values():
                getattr(value, "cache_clear", lambda: None)()


if __name__ == "__main__":
    porto_alegre()
    liechtenstein()
    speed()
