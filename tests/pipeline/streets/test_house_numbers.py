"""The odd side of a street, from addresses on nodes and on buildings."""

import osmium
import pytest

from pipeline.model.settings import Settings
from pipeline.osm.reader import read_map
from pipeline.streets.house_numbers import numbered_odd_kerbs
from pipeline.streets.town import build_town
from tests.support.maps import Sketch

NAME = "Calle 9, Peña=50%"


def odd_arcs(north, south, path):
    sketch = Sketch(w=(0, 0), e=(100, 0))
    sketch.way("w e", name=NAME)
    for y, numbers in ((15, north), (-15, south)):
        for k, number in enumerate(numbers):
            sketch.nodes(**{f"{k},{y}": (20 + 20 * k, y), f"back{k},{y}": (20 + 20 * k, 2 * y)})
            address = {"addr__street": NAME.upper(), "addr__housenumber": number}
            if k % 2:
                sketch.way(f"{k},{y} back{k},{y}", "house", **address)
            else:
                sketch.tag(f"{k},{y}", **address)
    xml = path.with_suffix(".osm")
    xml.write_bytes(sketch.xml().replace(b'k="highway" v="house"', b'k="building" v="house"'))
    if path != xml:
        with osmium.SimpleWriter(path) as writer:
            osmium.apply(xml, writer)
    return numbered_odd_kerbs(build_town(read_map(path), Settings()).network, [0])


@pytest.mark.parametrize("name", ["map.osm", "map.pbf"])
@pytest.mark.parametrize(
    ("north", "south", "expected"),
    [
        (["1", "23b"], [], {0: 0}),
        (["2"], ["s/n", "11"], {0: 1}),
        (["1"], [], {}),
        (["1", "2"], ["3", "4"], {}),
    ],
)
def test_houses_tell_the_odd_side_where_they_agree(north, south, expected, name, tmp_path):
    assert odd_arcs(north, south, tmp_path / name) == expected
