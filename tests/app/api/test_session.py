from datetime import timedelta

from app.accounts.throttle import WINDOW
from app.accounts.tokens import issue_setup_token
from app.models import SignInAttempt, Token, User
from app.models.base import utc_now
from tests.support.service import PASSWORD, refusal, running_api

SESSION = "/api/v1/session"


def sign_in(client, name="Ana", password=PASSWORD):
    return client.post(SESSION, json={"name": name, "password": password})


def test_the_set_up_link_makes_one_admin_once(api):
    with api.database.session.begin() as session:
        token = issue_setup_token(session)
    browser = api.client(None)
    assert browser.get(SESSION).json()["needs_setup"]

    def set_up(**given):
        account = {"name": "Ana", "password": PASSWORD, "token": token} | given
        return browser.post("/api/v1/setup", json=account)

    assert refusal(set_up(token="guess")) == (403, "account.bad_setup_link")
    assert refusal(set_up(password="short")) == (422, "account.password_length")
    assert set_up().json()["user"]["role"] == "admin"
    assert browser.get("/api/v1/users").json()["total"] == 1
    assert refusal(set_up(name="Eva")) == (403, "account.bad_setup_link")
    with api.database.session() as session:
        assert issue_setup_token(session) is None


def test_a_secret_works_only_for_its_own_purpose(embedded_api):
    with embedded_api.database.session.begin() as session:
        setup = issue_setup_token(session)
    stranger = embedded_api.client(None)
    for headers in (
        {"Authorization": f"Bearer {setup}"},
        {"Cookie": f"sweepplan_session={setup}"},
        {"Cookie": f"sweepplan_session={embedded_api.token()}"},
    ):
        assert stranger.get("/api/v1/plans", headers=headers).status_code == 401


def test_signing_in_and_out(api):
    api.add_user("Ana Peña")
    browser = api.signed_in(" ANA PEN\u0303A ")
    assert browser.get(SESSION).json()["user"]["name"] == "Ana Peña"
    cookie = browser.cookies["sweepplan_session"]

    assert browser.delete(SESSION).status_code == 204
    copied = {"Cookie": f"sweepplan_session={cookie}"}
    assert api.client(None).get("/api/v1/plans", headers=copied).status_code == 401


def test_a_session_expires(api):
    api.add_user("Ana")
    browser = api.signed_in("Ana")
    api.change_all(Token, expires_at=utc_now() - timedelta(seconds=1))
    assert refusal(browser.get("/api/v1/plans")) == (401, "api.not_signed_in")


def test_the_cookie_is_hidden_from_scripts_other_sites_and_plain_http(tmp_path):
    with running_api(tmp_path, workers=0, public_url="https://town.example") as api:
        api.add_user("Ana")
        cookie = sign_in(api.client(None)).headers["set-cookie"]
    assert {"HttpOnly", "SameSite=lax", "Secure"} <= set(cookie.split("; "))


def test_a_change_needs_this_sessions_csrf_token(embedded_api):
    embedded_api.add_user("Ana")
    browser, other = embedded_api.signed_in("Ana"), embedded_api.signed_in("Ana")
    for token in ("", other.headers["X-CSRF-Token"]):
        answer = browser.post("/api/v1/tokens", json={"name": "x"}, headers={"X-CSRF-Token": token})
        assert refusal(answer) == (403, "api.csrf")
    assert browser.post("/api/v1/tokens", json={"name": "x"}).status_code == 201


def test_another_sites_form_cannot_sign_a_browser_in(embedded_api):
    embedded_api.add_user("Ana")
    body = f'{{"name": "Ana", "password": "{PASSWORD}"}}'
    for headers in ({"Content-Type": "text/plain"}, {}):
        answer = embedded_api.client(None).post(SESSION, content=body, headers=headers)
        assert 400 <= answer.status_code < 500
        assert "set-cookie" not in answer.headers


def test_repeated_failures_are_throttled_for_a_while(api):
    api.add_user("Ana")
    api.add_user("Eva")
    browser = api.client(None)
    assert refusal(sign_in(browser, "Nobody")) == (401, "account.wrong_password")
    for _ in range(5):
        assert refusal(sign_in(browser, password="wrong")) == (401, "account.wrong_password")

    throttled = sign_in(browser)
    assert refusal(throttled) == (429, "account.throttled")
    assert throttled.headers["retry-after"] == "900"
    assert sign_in(browser, "Eva").status_code == 200
    api.change_all(SignInAttempt, created_at=utc_now() - WINDOW)
    assert sign_in(browser).status_code == 200


def test_a_new_password_signs_other_browsers_out(api):
    api.add_user("Ana")
    browser, other = api.signed_in("Ana"), api.signed_in("Ana")
    change = {"current_password": "wrong", "new_password": "quite another phrase"}
    assert browser.put(f"{SESSION}/password", json=change).status_code == 403
    browser.put(f"{SESSION}/password", json=change | {"current_password": PASSWORD})

    assert browser.get("/api/v1/plans").status_code == 200
    assert other.get("/api/v1/plans").status_code == 401
    assert sign_in(other).status_code == 401
    assert sign_in(other, password="quite another phrase").status_code == 200


def test_no_secret_is_stored(embedded_api):
    embedded_api.add_user("Ana")
    cookie = embedded_api.signed_in("Ana").cookies["sweepplan_session"]
    token = embedded_api.token()
    sign_in(embedded_api.client(None), name=PASSWORD)

    stored = b"".join(path.read_bytes() for path in embedded_api.config.data_dir.iterdir())
    assert b"Ana" in stored
    assert embedded_api.config.embedded_database.stat().st_mode & 0o777 == 0o600
    assert not [secret for secret in (PASSWORD, cookie, token) if secret.encode() in stored]
    assert embedded_api.rows(User)[0].password_hash.startswith("$argon2id$")
