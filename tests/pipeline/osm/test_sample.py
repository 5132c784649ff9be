from pipeline.model.settings import Settings
from pipeline.osm.sample import sample_place, sample_town_osm
from pipeline.streets.report import report_map
from pipeline.streets.town import build_town
from tests.support.maps import read_bytes


def test_the_sample_town_is_a_faultless_boulevard_town():
    town = build_town(read_bytes(sample_town_osm()), Settings())
    report = report_map(town)
    # Eight by eight blocks, of which the park takes four; four boulevards eight blocks long.
    assert (report.blocks, report.medians, len(town.faces_of("roundabout"))) == (61, 32, 1)
    assert (report.driving_side, report.problems) == ("right", ())
    assert all(edge.street for edge in town.network.edges)
    assert sample_place(8, 8) in town.network.points


def test_the_sample_town_is_always_the_same():
    assert sample_town_osm() == sample_town_osm()
