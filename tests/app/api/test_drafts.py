import pytest

from tests.support.small_plan import AWKWARD, small_plan

DRAFTS = "/api/v1/drafts"


@pytest.fixture
def plan(api, client):
    return client.get(f"/api/v1/plans/{api.store_plan(small_plan())}").json()


def create(client, plan, **more):
    body = {"name": AWKWARD, "map_id": plan["map_id"]} | more
    return client.post(DRAFTS, json=body).raise_for_status().json()


def test_a_half_typed_setting_is_kept_as_it_was_typed(client, plan):
    content = {"settings": {"trucks": {"count": "tw"}}, "zones": None, "effort": "quick", "seed": 4}
    draft = create(client, plan, content=content)
    stored = client.get(f"{DRAFTS}/{draft['id']}").json()
    assert (stored["name"], stored["content"], stored["revision"]) == (AWKWARD, content, 1)


def test_the_second_of_two_saves_from_one_revision_is_refused(api, client, plan):
    path = f"{DRAFTS}/{create(client, plan)['id']}"
    body = {"map_id": plan["map_id"], "revision": 1}
    first = api.client("admin").put(path, json=body | {"name": "Theirs"})
    second = client.put(path, json=body | {"name": "Mine"})
    assert (first.json()["revision"], second.status_code) == (2, 409)
    assert second.json()["detail"].startswith("admin changed this draft")
    assert client.get(path).json()["name"] == "Theirs"
    assert client.put(path, json=body | {"name": "Mine", "revision": 2}).json()["name"] == "Mine"


def test_drafts_are_found_by_plan_and_go_with_their_plan_or_map(client, plan):
    def listed(**query):
        return [draft["id"] for draft in client.get(DRAFTS, params=query).json()["items"]]

    fresh, again = create(client, plan)["id"], create(client, plan, plan_id=plan["id"])["id"]
    assert (set(listed()), listed(plan_id=plan["id"])) == ({fresh, again}, [again])
    client.delete(f"/api/v1/plans/{plan['id']}").raise_for_status()
    assert listed() == [fresh]
    client.delete(f"/api/v1/maps/{plan['map_id']}").raise_for_status()
    assert listed() == []


def test_what_does_not_exist_is_not_found(client, plan):
    path = f"{DRAFTS}/{create(client, plan)['id']}"
    answers = [
        client.post(DRAFTS, json={"name": "A", "map_id": "none"}),
        client.post(DRAFTS, json={"name": "A", "map_id": plan["map_id"], "plan_id": "none"}),
        client.put(path, json={"name": "A", "map_id": "none", "revision": 1}),
    ]
    client.delete(path).raise_for_status()
    assert [answer.json()["code"] for answer in (*answers, client.get(path))] == [
        "api.no_such_map",
        "api.no_such_plan",
        "api.no_such_map",
        "version.no_such_draft",
    ]
