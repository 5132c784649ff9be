import gpxpy
import pytest

from pipeline.export.geojson import write_plan
from tests.support.crews import Published
from tests.support.service import running_api
from tests.support.small_plan import small_plan


@pytest.fixture(autouse=True)
def plan_file(tmp_path):
    (tmp_path / "plan.geojson").write_bytes(write_plan(small_plan()))
    return tmp_path / "plan.geojson"


def tracks(text):
    return [track.name for track in gpxpy.parse(text).tracks]


def test_the_format_follows_the_file_name_and_the_name_the_format(sweepplan, tmp_path):
    assert sweepplan("export", ".", "--truck", "T1", "--out", "out/T1.GPX").code == 0
    assert tracks((tmp_path / "out/T1.GPX").read_text("utf-8")) == ["T1-1", "T1-2"]
    assert sweepplan("export", "plan.geojson", "--format", "csv", language="es").out == "plan.csv\n"
    assert "Barra Mitre" in (tmp_path / "plan.csv").read_text("utf-8")


def test_a_stored_plan_is_exported_by_its_id(sweepplan, tmp_path):
    with running_api(tmp_path / "data", workers=0) as api:
        plan_id = api.store_plan(small_plan())
    outcome = sweepplan("export", plan_id, "--format", "gpx", "--zone", "North", "--out", "-")
    assert tracks(outcome.out) == ["B2", "B3"]


def test_a_published_book_that_cannot_have_its_codes_says_why(sweepplan, tmp_path):
    with running_api(tmp_path / "data", workers=0) as api:
        plan_id = Published(api, small_plan()).id
    outcome = sweepplan("export", plan_id, "--beat", "B1", "--out", "book.pdf")
    assert (outcome.code, outcome.out) == (0, "book.pdf\n")
    assert "Set SWEEPPLAN_PUBLIC_URL" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (". --format geojson --beat B1", "is the plan itself"),
        (".", "Say which format"),
        (". --format docx", "no export format"),
        (". --format csv --zone Nort", "Did you mean “North”"),
        (". --format csv --date 2027-01-04", "no calendar"),
        ("missing.geojson --format csv", "missing.geojson"),
    ],
)
def test_a_refusal_writes_nothing(sweepplan, tmp_path, plan_file, arguments, said):
    assert said in sweepplan("export", *arguments.split()).refusal()
    assert list(tmp_path.iterdir()) == [plan_file]
    assert plan_file.read_bytes() == write_plan(small_plan())
