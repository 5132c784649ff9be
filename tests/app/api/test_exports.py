import io
from zipfile import ZipFile

import pypdf
import pytest

from pipeline.export.formats import FORMATS
from pipeline.export.geojson import read_plan
from tests.support.crews import Published
from tests.support.service import running_api
from tests.support.small_plan import small_plan


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    with running_api(tmp_path_factory.mktemp("exports"), workers=0) as api:
        yield Published(api, small_plan(), name='Año "1"\r\n/銀座')


def test_geojson_is_the_plan_whole_narrowed_or_for_a_date(town):
    def exported(**query):
        return read_plan(town.planner.get(f"{town.path}/export/geojson", params=query).content)

    assert exported() == small_plan()
    assert [beat.id for beat in exported(zone="North").beats] == ["B2", "B3"]
    assert [beat.id for beat in exported(date=town.date()).beats] == ["B1", "B2"]


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_downloads_under_a_safe_name(town, format):
    answer = town.planner.get(f"{town.path}/export/{format}?beat=B1").raise_for_status()
    suffix = FORMATS[format].suffix
    assert answer.headers["content-type"] == FORMATS[format].media_type
    assert answer.headers["content-disposition"] == (
        f'attachment; filename="Ano-1--B1{suffix}"; '
        f"filename*=UTF-8''A%C3%B1o-1-%E9%8A%80%E5%BA%A7-B1{suffix}"
    )


def test_only_a_planners_book_carries_the_crews_link(town):
    def links(client):
        content = client.get(f"{town.path}/export/pdf?beat=B2").content
        [page] = pypdf.PdfReader(io.BytesIO(content)).pages
        return [note["/A"]["/URI"] for note in page.annotations or ()]

    assert links(town.planner) == [town.links["S2"]]
    assert links(town.site.client("viewer")) == []


@pytest.mark.parametrize(
    ("address", "status", "code"),
    [
        ("docx", 404, "export.unknown_format"),
        ("csv?beat=B9", 422, "export.unknown_beat"),
        ("csv?day=1&date=2024-01-01", 422, "crew.day_and_date"),
        ("csv?date=2024-01-06", 422, "crew.not_a_working_day"),
    ],
)
def test_refusals_name_the_cause(town, address, status, code):
    answer = town.planner.get(f"{town.path}/export/{address}")
    assert (answer.status_code, answer.json()["code"]) == (status, code)


def test_residents_get_the_published_plans_own_dates(town):
    answer = town.planner.get(f"{town.path}/export/residents", params={"start": town.date(-3)})
    page = ZipFile(io.BytesIO(answer.content)).read("index.html").decode()
    assert all(f'["{town.date(-n)}",1]' in page for n in range(4))
    assert "They are provisional" not in page
