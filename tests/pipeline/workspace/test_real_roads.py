"""Whole plans on real data."""

import geopandas as gpd
import pytest
import shapely
from pyproj import Geod

import pipeline
from benchmarks import borders, cases
from solvers import Budget


@pytest.mark.parametrize("region", [cases.NORTH_EAST, cases.CENTRE_SOUTH], ids=lambda r: r.depot)
def test_audits_on_the_road_beat_ignoring_them_and_the_endpoint_rule(data, tmp_path, region):
    found = borders.compare(cases.brazil(tmp_path, region), Budget(iterations=300_000))
    assert found.on_the_road.travel_s < min(found.ignored.travel_s, found.endpoints.travel_s)


def test_liechtenstein_with_its_municipalities(data, tmp_path):
    plan = pipeline.plan(cases.liechtenstein(tmp_path), solvers=["ga"], iterations=20_000)
    areas = gpd.read_file(data / "osm/liechtenstein.osm.pbf", layer="multipolygons")  # by GDAL
    towns = areas[areas["admin_level"] == "8"].set_index("name").geometry
    assert (plan.served, len(towns)) == (60, 11)
    assert plan.totals.crossings > 0
    for route in plan.routes:
        line = shapely.LineString(route.geometry.coordinates)
        drawn_m = Geod(ellps="WGS84").geometry_length(line)
        assert drawn_m == pytest.approx(route.totals.distance_m, rel=0.001)
        zone = "Vaduz"
        for index, stop in enumerate(route.stops):
            for crossing in (c for c in route.crossings if c.before_stop == index):
                place = shapely.Point(crossing.lon, crossing.lat)
                assert crossing.origin == zone
                zone = crossing.destination
                assert max(towns[zone].boundary.distance(place), line.distance(place)) < 1e-5
            assert towns[zone].contains(shapely.Point(stop.lon, stop.lat))
