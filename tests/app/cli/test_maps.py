from pathlib import Path

from tests.support.overpass_stand_in import BBOX, BLOCK, overpass_stand_in


def test_the_sample_town_is_a_map_with_medians(sweepplan):
    assert sweepplan("sample").out == "Wrote sample.osm\n"
    assert "Medians: 0" not in (report := sweepplan("report", "sample.osm").out)
    assert "Problems: 0" in report
    assert "folder" in sweepplan("sample", "--out", ".").refusal()


def test_fetching_writes_the_map_or_leaves_the_old_file(sweepplan):
    with overpass_stand_in() as overpass:

        def fetch(*area):
            return sweepplan("fetch", "--out", "maps/town.json", *area, overpass_url=overpass.url)

        assert fetch("--bbox", ",".join(map(str, BBOX))).code == 0
        assert "Nowhere" in fetch("--place", "Nowhere").refusal()
        assert "four numbers" in fetch("--bbox", "1,2,3").refusal()
        assert "either" in fetch().refusal()
    assert [path.read_bytes() for path in Path("maps").iterdir()] == [BLOCK]
    assert "--server" in sweepplan("fetch", "--out", "x", "--place", "A").refusal()
