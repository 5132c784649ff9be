"""These tests look at how they themselves would be sorted. None uses what it mentions."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support import tiers
from tests.support.shared import audit, shared_file


def helper():
    return lambda: audit


@pytest.fixture
def auditing():
    return helper


def test_a_plain_test_is_quick(request):
    assert tiers.tier_of(request.node) == "quick"


def test_a_need_is_seen_through_fixtures_and_helpers(request, auditing):
    assert tiers.tier_of(request.node) == "rest"


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.none())
def test_a_need_is_seen_through_hypothesis(request, _):
    assert tiers.tier_of(request.node) == "rest", helper


@pytest.mark.parametrize(("database_url", "tier"), [("sqlite", "quick"), ("postgres", "rest")])
def test_only_the_postgres_half_of_a_test_leaves_the_quick_tier(request, database_url, tier):
    assert tiers.tier_of(request.node) == tier


@pytest.mark.slow
def test_a_marker_moves_a_test(request):
    assert tiers.tier_of(request.node) == "rest"


def test_an_unseen_need_fails_in_the_quick_tier(monkeypatch):
    monkeypatch.setenv("TESTED_TIER", "quick")
    with pytest.raises(pytest.fail.Exception, match="quick tier"):
        shared_file("maps")
