import socket
from functools import partial

import pytest

from tests.support.service import PASSWORD


@pytest.fixture
def on_site(sweepplan, api):
    return partial(sweepplan, database_url=api.config.database_url)


def test_a_token_is_printed_alone_and_works_until_revoked(on_site, api):
    made = on_site("token", "GIS export")
    assert (made.code, made.err, made.out.count("\n")) == (0, "", 1)
    client = api.client(None)
    client.headers["Authorization"] = f"Bearer {made.out.strip()}"
    assert client.get("/api/v1/session").json()["user"]["role"] == "planner"

    token_id, *columns = on_site("tokens", "list").out.strip().split("\t")
    assert columns == ["GIS export", "planner", "-", "-"]
    assert on_site("tokens", "revoke", token_id).code == 0
    assert client.get("/api/v1/plans").status_code == 401
    assert "no such token" in on_site("tokens", "revoke", token_id).refusal()


def test_accounts_are_managed_from_the_shell(on_site, api):
    users = partial(on_site, "users")
    assert "10 to 200" in users("add", "Ana", stdin="short\n").refusal()
    for name in ("Ana", "Eva"):
        assert users("add", name, stdin=f"{PASSWORD}\r\n").code == 0
    assert users("list").out == "Ana\tadmin\nEva\tplanner\n"
    assert "last admin" in users("remove", "Ana").refusal()
    assert "no such account" in users("role", "Nobody", "viewer").refusal()

    users("role", "eva", "admin")
    users("password", "Eva", stdin="quite another phrase")
    users("remove", "Ana")
    listed = api.signed_in("Eva", "quite another phrase").get("/api/v1/users").json()["items"]
    assert [(user["name"], user["role"]) for user in listed] == [("Eva", "admin")]


def test_an_operators_mistake_gets_one_message_without_the_password(sweepplan, tmp_path):
    assert "SWEEPPLAN_WORKERS" in sweepplan("migrate", workers="many").refusal()
    assert "with https://" in sweepplan("migrate", public_url="sweep.example").refusal()
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))  # bound but not listening, so connections are refused
        port = ours.getsockname()[1]
        for scheme in ("postgresql", "mysql"):
            url = f"{scheme}://ana:hunter2@127.0.0.1:{port}/town"
            message = sweepplan("migrate", database_url=url).refusal()
            assert "SWEEPPLAN_DATABASE_URL" in message
            assert "hunter2" not in message
        ours.listen()
        assert "--port" in sweepplan("serve", "--port", port).refusal()
    (tmp_path / "file").touch()
    assert "file" in sweepplan("migrate", data_dir=tmp_path / "file").refusal()
