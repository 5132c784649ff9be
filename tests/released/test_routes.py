"""A client written against a release's OpenAPI document still works."""

import pytest

from tests.released.routes import broken_routes
from tests.released.samples import recorded
from tests.support.service import running_api

PLANS = "/api/v1/plans"


@pytest.fixture(scope="module")
def document(tmp_path_factory):
    with running_api(tmp_path_factory.mktemp("data"), workers=0) as api:
        return api.client(None).get("/openapi.json").json()


def test_every_released_route_parameter_and_field_is_there(release, document):
    faults = list(broken_routes(recorded(release, "openapi"), document))
    assert not faults, "\n".join(faults)


def faults_after(change):
    changed = recorded("0.1.0", "openapi")
    change(changed["paths"][PLANS], changed["components"]["schemas"])
    return list(broken_routes(recorded("0.1.0", "openapi"), changed))


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda route, _: route.pop("post"), f"POST {PLANS} is gone"),
        (lambda route, _: route["get"]["parameters"].clear(), "> query limit is gone"),
        (lambda route, _: route["post"]["responses"].pop("202"), "> 202 is gone"),
        (lambda _, s: s["PlanCreate"]["properties"].pop("seed"), "json > seed is gone"),
        (lambda _, s: s["PlanCreate"]["required"].append("seed"), "json now requires seed"),
        (lambda _, s: s["PlanCreate"]["properties"]["seed"].update(maximum=9), "tighter maximum"),
        (lambda _, s: s["PlanCreate"]["properties"]["effort"]["enum"].pop(0), "the value 'quick'"),
        (lambda _, s: s["ProblemDocument"]["properties"].pop("code"), "json > code is gone"),
        (lambda _, s: s["ProblemDocument"]["required"].remove("code"), "may now lack code"),
        (
            lambda _, s: s["ProblemDocument"]["properties"]["code"].update(type="integer"),
            "longer string",
        ),
    ],
)
def test_a_loss_is_noticed(change, fault):
    faults = faults_after(change)
    assert any(each.endswith(fault) for each in faults), faults


def test_additions_are_allowed():
    def add(route, schemas):
        route["put"] = route["post"]
        route["get"]["parameters"].append({"in": "query", "name": "new", "schema": {}})
        schemas["PlanCreate"]["properties"]["effort"]["enum"].append("new")
        schemas["PlanCreate"]["properties"]["new"] = schemas["ProblemDocument"]["properties"][
            "new"
        ] = {}
        schemas["ProblemDocument"]["required"].append("new")

    assert faults_after(add) == []
