from tests.support.service import refusal

TOKENS = "/api/v1/tokens"


def holder_of(api, token):
    client = api.client(None)
    client.headers["Authorization"] = f"Bearer {token['token']}"
    return client


def test_a_token_is_shown_once_and_works_until_revoked(api):
    api.add_user("Ana")
    api.add_user("Eva")
    ana, eva = api.signed_in("Ana"), api.signed_in("Eva")
    token = ana.post(TOKENS, json={"name": "GIS", "days": 30}).json()
    script, path = holder_of(api, token), f"{TOKENS}/{token['id']}"

    assert script.get("/api/v1/session").json()["user"]["name"] == "Ana"
    assert ana.get(TOKENS).json()["items"] == [{k: v for k, v in token.items() if k != "token"}]
    assert eva.get(TOKENS).json()["items"] == []
    assert refusal(eva.delete(path)) == (404, "account.no_such_token")
    assert ana.delete(path).status_code == 204
    assert script.get("/api/v1/plans").status_code == 401


def test_a_token_never_outranks_its_owner(api):
    ana_id = api.add_user("Ana")
    ana = api.signed_in("Ana")
    too_high = ana.post(TOKENS, json={"name": "x", "role": "admin"})
    assert refusal(too_high) == (403, "api.needs_admin")
    script = holder_of(api, ana.post(TOKENS, json={"name": "x"}).json())
    assert refusal(script.post(TOKENS, json={"name": "y"})) == (403, "account.needs_session")

    api.client("admin").patch(f"/api/v1/users/{ana_id}", json={"role": "viewer"})
    assert refusal(script.delete("/api/v1/plans/any")) == (403, "api.needs_planner")
