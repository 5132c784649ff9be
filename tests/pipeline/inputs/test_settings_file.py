import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.core.messages import LANGUAGES
from pipeline.inputs.settings_file import parse_settings, read_settings, settings_problems
from pipeline.model.settings import Settings
from tests.support.refusals import refusal

TOML = """# Otoño
[sweepers]
max_minutes = 330
start_time = 06:30:00

[zones."Peñón".trucks]
count = 1
"""


@pytest.fixture
def read(tmp_path):
    def read_content(content):
        (tmp_path / "settings").write_bytes(content)
        return read_settings(tmp_path / "settings")

    return read_content


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_a_file_is_read_however_it_was_saved(read, encoding, newline):
    settings = read(TOML.replace("\n", newline).encode(encoding))
    assert (settings.sweepers.max_minutes, settings.sweepers.start_time) == (330, "06:30")
    assert (settings.for_zone("Peñón").trucks.count, settings.trucks.count) == (1, 2)


def test_text_copied_from_a_web_page(read):
    assert read("[trucks]\ncount\u00a0=\u00a03".encode()).trucks.count == 3


def test_an_empty_file_means_the_defaults(read):
    assert read(b"") == Settings()


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("[sweepers]\nwalking_kmh = 3,5\n", "setting.bad_toml"),
        ("[trucks]\ndriving_side = “left”\n", "setting.bad_toml"),
        ("[trucks]\ndepot = [1,\n", "setting.bad_toml"),
        ("[trucks]\n[trucks]\n", "setting.twice"),
    ],
)
def test_a_line_that_is_not_toml_is_quoted(read, text, code):
    notice = refusal(read, text.encode())
    assert (notice.code, notice.values) == (code, {"line": 2, "text": text.split("\n")[1]})


@pytest.mark.parametrize(
    ("data", "meant"),
    [
        ({"sweeper": {}}, "sweepers"),
        ({"sweepers": {"Max_Minuts": 1}}, "sweepers.max_minutes"),
        ({"cart_metres": 400}, "sweepers.cart_metres"),
        ({"trucks": {"cart_metres": 400}}, "sweepers.cart_metres"),
        ({"rules": [{"stret": "Mitre", "effort": 2}]}, "rules[1].street"),
        ({"zones": {"North": {"trucks": {"cont": 1}}}}, "zones.North.trucks.count"),
    ],
)
def test_an_unknown_setting_is_named_with_the_nearest(data, meant):
    assert refusal(parse_settings, data).values["nearest"] == meant


@pytest.mark.parametrize(
    ("data", "field", "words"),
    [
        ([], "", "must be tables"),
        ({"piles": {"zzz": 1}}, "piles.zzz", "reach_metres, carry_metres, litres_per_100m"),
        ({"trucks": {"count": 0}}, "trucks.count", "is 0. Use 1 or more"),
        ({"trucks": {"count": 1.5}}, "trucks.count", "whole number"),
        ({"trucks": {"speed_kmh": float("nan")}}, "trucks.speed_kmh", "Use a number"),
        ({"trucks": {"driving_side": "up"}}, "trucks.driving_side", "left, right"),
        ({"trucks": {"depot": [10, 100]}}, "trucks.depot", "[longitude, latitude]"),
        ({"trucks": {"start_time": "6pm"}}, "trucks.start_time", "24-hour"),
        ({"bases": [{"name": "Yard"}]}, "bases.0.at", "bases[1].at is missing"),
        ({"rules": {"street": "Mitre"}}, "rules", "[[double brackets]]"),
        ({"rules": [{"street": "Mitre"}]}, "rules.0", "rules[1] needs a service"),
        ({"zones": {"N": {"costs": {}}}}, "zones.N.costs", "cannot be set for one zone"),
        ({"zones": {"N": {"piles": {"reach_metres": -1}}}}, "zones.N.piles.reach_metres", "0 or"),
        ({"zones": {"N": {"sweepers": {"min_minutes": 400}}}}, "zones.N.sweepers", "is above"),
    ],
)
def test_a_fault_is_given_with_its_field(data, field, words):
    [(found, notice)] = settings_problems(data)
    assert found == field
    assert words in notice.text()
    assert refusal(parse_settings, data) == notice


def test_every_fault_is_listed():
    data = {"trucks": {"count": 0, "speed_kmh": 500}, "staff": {"absence": 2}}
    assert len(settings_problems(data)) == 3


KEYS = st.sampled_from(
    [*Settings.model_fields, "count", "at", "depot", "polygon", "name", "max_minutes", "always", ""]
)
LEAVES = st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3)
VALUES = st.recursive(LEAVES, lambda v: st.lists(v, max_size=3) | st.dictionaries(KEYS, v))


@given(st.dictionaries(KEYS, VALUES))
def test_any_json_is_either_settings_or_worded_faults(data):
    problems = settings_problems(data)
    assert all(notice.text(language) for _, notice in problems for language in LANGUAGES)
    assert problems or parse_settings(data) == Settings.model_validate(data)
