from tests.support.service import PASSWORD, refusal

USERS = "/api/v1/users"


def test_an_admin_manages_accounts_and_each_change_is_recorded(api):
    admin = api.client("admin")
    account = {"name": "Ana", "password": PASSWORD, "role": "viewer"}
    created = admin.post(USERS, json=account).json()
    assert set(created) == {"id", "name", "role", "created_at"}
    assert refusal(admin.post(USERS, json=account | {"name": "ana"})) == (409, "account.name_taken")
    assert refusal(admin.post(USERS, json=account | {"name": " "})) == (422, "account.bad_name")
    ana, path = api.signed_in("Ana"), f"{USERS}/{created['id']}"

    admin.patch(path, json={"role": "planner"})
    assert ana.get("/api/v1/session").json()["user"]["role"] == "planner"
    admin.patch(path, json={"password": "quite another phrase"})
    assert ana.get("/api/v1/plans").status_code == 401
    ana = api.signed_in("Ana", "quite another phrase")
    assert admin.delete(path).status_code == 204
    assert ana.get("/api/v1/plans").status_code == 401
    assert refusal(admin.delete(path)) == (404, "account.no_such_user")

    record = admin.get("/api/v1/audit", params={"subject_id": created["id"]}).json()["items"]
    assert [entry["action"] for entry in record] == [
        "user.delete",
        "user.password",
        "user.make_planner",
        "user.create",
    ]
    assert {(entry["actor"], entry["subject_name"]) for entry in record} == {("admin", "Ana")}


def test_the_last_admin_stays(api):
    path, admin = f"{USERS}/{api.add_user('Ana', 'admin')}", api.client("admin")
    assert refusal(admin.delete(path)) == (409, "account.last_admin")
    assert refusal(admin.patch(path, json={"role": "viewer"})) == (409, "account.last_admin")
    api.add_user("Eva", "admin")
    assert admin.patch(path, json={"role": "viewer"}).json()["role"] == "viewer"
