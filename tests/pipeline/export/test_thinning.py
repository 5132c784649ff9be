import gpxpy
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from pipeline.core.errors import InputError
from pipeline.directions.compass import offset
from pipeline.export.formats import export
from pipeline.export.thinning import thinned
from tests.support.hamlet import hamlet
from tests.support.small_plan import line, small_plan


def test_a_pass_up_a_street_and_back_survives_though_it_is_on_the_shortcut():
    there_and_back = line(*((x / 10, 0) for x in (*range(30), *range(30, 9, -1), *range(11, 51))))
    assert thinned(there_and_back, 10) == [line((0, 0), (3, 0), (1, 0), (5, 0))]


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 40)), min_size=2, max_size=60))
def test_parts_fit_the_device_join_up_and_stay_on_the_street(corners):
    whole = line(*((x / 10, y / 10) for x, y in corners))
    parts = thinned(whole, 10)
    assert max(map(len, parts)) <= 10
    assert [part[0] for part in parts] == [whole[0], *(part[-1] for part in parts[:-1])]
    assert parts[-1][-1] == whole[-1]
    kept = shapely.LineString([offset(whole[0], point) for part in parts for point in part])
    assert max(kept.distance(shapely.Point(offset(whole[0], p))) for p in whole) <= 10.01


def test_every_track_of_a_thinned_file_is_within_the_limit():
    def sizes(**options):
        tracks = gpxpy.parse(export(hamlet()[1], "gpx", **options).decode()).tracks
        return [track.get_points_no() for track in tracks]

    assert max(sizes(max_points=10)) <= 10 < max(sizes())
    with pytest.raises(InputError, match="at least 10 points"):
        export(small_plan(), "gpx", max_points=1)
