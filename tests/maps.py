"""OpenStreetMap data for small scenes, as a file or as an Overpass server's elements."""

from itertools import pairwise
from xml.sax.saxutils import quoteattr

from geodata.inputs.borders import audit_table
from geodata.inputs.posts import Posts
from geodata.roads.osm import read_osm
from geodata.roads.profile import Profile
from geodata.travel.audits import Audits
from geodata.travel.graph import build_graph
from geodata.travel.network import cut_at_borders, order_junctions
from geodata.travel.prices import Prices
from geodata.travel.road_metric import RoadMetric
from geodata.travel.road_router import RoadRouter
from geodata.travel.stop_network import Joining, place_stops
from tests.scenes import degrees, matrix_of, zones_of

PLAIN = Profile(default_speed_kmh=60, kerbside=0)
"""A kilometre takes a minute, with no delays, and the truck may turn round anywhere."""


class Map:
    """Nodes go by their place in kilometres, so ways meet where they share one."""

    def __init__(self, sign=1):
        self._sign = sign
        self.nodes, self.ways, self.relations = {}, [], []

    def node(self, at, **tags):
        lon, lat = degrees(at).round(7).tolist()
        fresh = {"type": "node", "id": self._sign * (len(self.nodes) + 1), "lon": lon, "lat": lat}
        node = self.nodes.setdefault(tuple(at), fresh | {"tags": {}})
        node["tags"] |= tags
        return node["id"]

    def way(self, *points, **tags):
        """A primary road unless told. In a key, `__` stands for a colon."""
        tags = {k.replace("__", ":"): v for k, v in ({"highway": "primary"} | tags).items() if v}
        nodes = [self.node(at) for at in points]
        self.ways.append({"type": "way", "id": len(self.ways) + 1, "nodes": nodes, "tags": tags})
        return len(self.ways)

    def blocks(self, *points, **tags):
        return [self.way(*pair, **tags) for pair in pairwise(points)]

    def relation(self, members, tags):
        listed = [{"role": role, "type": kind, "ref": ref} for role, kind, ref in members]
        number = len(self.relations) + 1
        self.relations.append({"type": "relation", "id": number, "members": listed, "tags": tags})

    def restrict(self, coming, via, going, tags):
        members = [("from", "way", coming), ("via", "node", self.node(via)), ("to", "way", going)]
        self.relation(members, {"type": "restriction"} | tags)

    @property
    def elements(self):
        return [*self.nodes.values(), *self.ways, *self.relations]

    def xml(self, order=list):
        return f'<osm version="0.6">{"".join(map(_element, order(self.elements)))}</osm>'

    def write(self, path):
        path.write_text(self.xml(), encoding="utf-8")
        return path

    def roads(self, folder, profile=PLAIN):
        return read_osm(self.write(folder / "map.osm"), profile)


def router_for(
    roads, zones, stops, minutes=30, rules=(), posts=None, avoid_audits=True, prices=None, **limits
):
    """The first stop is the depot."""
    network = cut_at_borders(roads, zones, order_junctions(roads))
    joining = Joining(**{"max_snap_m": 5000, "tolerance_m": 500, "speed_kmh": 60} | limits)
    placed = place_stops(network, zones, degrees(stops), 1, joining)
    audits = Audits(audit_table(zones.names, minutes, rules), posts or Posts())
    graph = build_graph(network, placed.zoning)
    return RoadRouter(
        RoadMetric(network, graph, placed.forgiven, audits, prices or Prices(), avoid_audits),
        placed,
    )


def km_between(roads, *stops, **options):
    """To the nearest ten metres; None where there is no path."""
    metres = matrix_of(router_for(roads, zones_of(), stops, **options)).distance_m
    return [[None if m < 0 else round(m / 1000, 2) for m in row] for row in metres.tolist()]


def square(sign=1):
    """A square of 1 km. Its south side is one-way eastward at 75 km/h; a footpath cuts across."""
    town = Map(sign)
    town.way((0, 0), (1, 0), oneway="yes", maxspeed="75", name="Rua 7, a = b@c %20% \n")
    town.way((1, 0), (1, 1), (0, 1), (0, 0), highway="residential")
    town.way((1, 0), (0, 1), highway="footway")
    return town


def assert_is_the_square(roads):
    matrix = matrix_of(router_for(roads, zones_of(), [(0, 0), (1, 0)]))
    assert matrix.distance_m.tolist() == [[0, 1000], [3000, 0]]
    assert matrix.drive_s.tolist() == [[0, 48], [180, 0]]


def _element(element):
    place = f' lon="{element["lon"]:.7f}" lat="{element["lat"]:.7f}"' if "lon" in element else ""
    inner = [
        *(f'<nd ref="{ref}"/>' for ref in element.get("nodes", ())),
        *(
            f'<member type="{m["type"]}" ref="{m["ref"]}" role="{m["role"]}"/>'
            for m in element.get("members", ())
        ),
        *(f'<tag k="{key}" v={quoteattr(value)}/>' for key, value in element["tags"].items()),
    ]
    return f'<{element["type"]} id="{element["id"]}"{place}>{"".join(inner)}</{element["type"]}>'
