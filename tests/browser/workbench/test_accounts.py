"""The first account, signing in, users, tokens and the audit record."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from tests.support.service import PASSWORD, running_server
from tests.support.workbench import Workbench


def sign_in(bench, name, password=PASSWORD):
    bench.field("name").fill(name)
    bench.field("password").fill(password)
    bench.page.keyboard.press("Enter")


def open_menu(bench, item):
    bench.page.get_by_label("Account menu").click()
    bench.page.locator(".dropdown-panel").get_by_text(item).click()


def test_the_first_admin_adds_a_user_and_a_token_and_sees_the_record(page, tmp_path):
    with running_server(tmp_path, workers=0) as server:
        bench = Workbench(page, server)
        bench.open()
        expect(bench.text("account.needs_setup")).to_be_visible()
        page.goto(server.setup_url)
        expect(bench.field("name")).to_be_focused()
        bench.expect_accessible()
        sign_in(bench, "Ana")

        open_menu(bench, "Users")
        sign_in(bench, "<b>Beto</b>")
        page.get_by_label("Role of <b>Beto</b>").select_option("viewer")
        bench.expect_toast("users.saved", name="<b>Beto</b>")
        bench.expect_accessible()

        open_menu(bench, "Password and tokens")
        page.get_by_label("What it is for").fill("GIS")
        bench.button("tokens.create").click()
        holder = server.client(None)
        holder.headers["Authorization"] = f"Bearer {page.get_by_label('New token').input_value()}"
        assert holder.get("/api/v1/session").json()["user"]["role"] == "viewer"
        bench.expect_accessible()
        bench.button("tokens.revoke_named", name="GIS").click()
        bench.confirm()
        expect(bench.button("tokens.revoke_named", name="GIS")).to_have_count(0)
        assert holder.get("/api/v1/plans").status_code == 401

        open_menu(bench, "Audit record")
        expect(page.locator("tbody td:nth-child(3)")).to_have_text(
            [
                "Revoked a token",
                "Created a token",
                "Made a user a viewer",
                "Added a user",
                "Added a user",
            ]
        )
        open_menu(bench, "Sign out")
        sign_in(bench, "<b>Beto</b>")
        expect(bench.text("home.viewer_empty")).to_be_visible()


def test_an_ended_session_leads_through_sign_in_and_back(new_bench, roomy, watcher):
    watcher.allow("status of 401")
    bench = new_bench("/account")
    bench.field("current_password").fill(PASSWORD)
    bench.field("new_password").fill("another pass phrase")
    bench.button("account.change_password").click()
    bench.expect_toast("account.password_changed")

    bench.page.context.clear_cookies()
    bench.open(roomy)
    expect(bench.heading("account.sign_in")).to_be_visible()
    sign_in(bench, bench.name)
    expect(bench.page.locator("form").get_by_role("alert")).to_contain_text("password")
    sign_in(bench, bench.name, "another pass phrase")
    bench.wait_for_plan()
    assert roomy.endswith(bench.plan_id)


@pytest.mark.parametrize("elsewhere", ["//localhost/", "javascript:void(0)"])
def test_signing_in_leads_only_to_this_site(new_bench, elsewhere):
    bench = new_bench(f"/sign-in?next={quote(elsewhere)}")
    expect(bench.heading("home.title")).to_be_visible()
