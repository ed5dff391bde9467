from itertools import combinations

import numpy as np
import pytest

from dashboards.maps.styles import COLOURS, styles_around

# Machado, Oliveira and Fernandes (2009), at full severity, in linear RGB.
VISIONS = {
    "usual": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def lab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = TO_XYZ @ (np.array(vision) @ linear).clip(0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISIONS)
def test_the_colours_stay_apart_for_colour_blind_readers(vision):
    """A difference of 2.3 is just noticeable, and 10 is plain at a glance."""
    seen = [lab(colour, VISIONS[vision]) for colour in COLOURS]
    assert min(np.linalg.norm(one - other) for one, other in combinations(seen, 2)) > 10


def test_thirty_routes_all_look_different_and_neighbours_differ_in_colour():
    bearings = np.random.default_rng(0).permutation(30) * 2 * np.pi / 30
    styles = styles_around(np.column_stack([np.cos(bearings), np.sin(bearings)]))
    assert len({(style.colour, style.dash) for style in styles}) == 30
    ring = [styles[at].colour for at in bearings.argsort()]
    assert all(ring[at] != ring[at - 1] for at in range(30))
