"""The page's words, and whether they keep up with the planner."""

import re
from typing import get_args

import pytest
from playwright.sync_api import expect

from app import bundled
from pipeline.core.messages import catalogue
from pipeline.core.progress import Stage
from pipeline.export.formats import FORMATS
from pipeline.model.settings import Settings, StreetClass, Table

FOLDER = bundled("static") / "workbench"
SET_ON_THE_MAP = {"trucks.depot", "trucks.tip", "machine.depot", "machine.tip", "zoning.propose"}
NOT_FIELDS = {"calendar.working_days", "calendar.weeks", "streets.as_of"}
"""The calendar has an editor of its own, and `as_of` is only for settings files."""
ONLY_IN_PLANS = {"outside_zones", "short_staffed", "not_due"}


@pytest.fixture(scope="module")
def words(browser, server):
    files = [f"workbench/messages/{path.name}" for path in (FOLDER / "messages").glob("*.js")]
    with browser.new_page() as page:
        page.goto(server.url)
        expect(page.locator("h1")).to_be_visible()
        script = "async (file) => (await import(`/static/${file}`)).default ?? {}"
        parts = [page.evaluate(script, file) for file in (*files, "shared/messages.js")]
    return {code: wording for part in parts for code, wording in part.items()}


def test_both_languages_word_every_code_with_the_same_values(words):
    def values(wording):
        return set(
            re.findall(r"\{(\w+)\}", wording["other"] if "other" in set(wording) else wording)
        )

    assert [code for code, both in words.items() if values(both["en"]) != values(both["es"])] == []


def test_every_code_in_the_source_is_worded(words):
    groups = "|".join({code.partition(".")[0] for code in words})
    source = "".join(path.read_text("utf-8") for path in FOLDER.rglob("*.js"))
    used = set(re.findall(rf'(?<!h\()(?<!svg\()(?<!code [=!]== )"((?:{groups})\.[\w.]+)"', source))
    assert len(used) > 400
    assert used <= words.keys()


def test_all_that_the_planner_can_name_is_worded(words):
    settings = {
        f"{table}.{name}"
        for table, values in Settings()
        if isinstance(values, Table)
        for name, default in values
        if not isinstance(default, tuple)
    }
    reasons = {code for code in catalogue() if code.startswith("reason.")}
    needed = {
        *(f"setting.{name}" for name in settings - SET_ON_THE_MAP - NOT_FIELDS),
        *(reasons - {f"reason.{name}" for name in ONLY_IN_PLANS}),
        *(f"class.{name}" for name in get_args(StreetClass)),
        *(f"stage.{name}" for name in get_args(Stage)),
        *(f"format.{name}" for name in FORMATS),
    }
    assert needed - words.keys() == set()
