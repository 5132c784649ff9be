"""Reopening a street in Review."""

from playwright.sync_api import expect

from tests.support.maps import grid
from tests.support.service import upload_map, wait_until


def test_a_click_reopens_a_street_in_the_draft(new_bench, server):
    rest, sketch = server.client(), grid(3, 2, hgv="no")
    body = {"name": "Banned", "map_id": upload_map(rest, sketch.xml()), "content": {}}
    draft = f"/drafts/{rest.post('/api/v1/drafts', json=body).json()['id']}"
    bench = new_bench(f"{draft}/review")
    bench.wait_for_kerbs()
    bench.heading("traffic.title").click()
    bench.button("traffic.reopen").click()
    bench.click_at(sketch.place(150, 100))
    expect(bench.page.get_by_text(f"{bench.say('traffic.openings')} · Row 1")).to_be_visible()

    def saved():
        return rest.get(f"/api/v1{draft}").json()["content"]["settings"].get("openings")

    wait_until(saved)
    assert [opening["street"] for opening in saved()] == ["Row 1"]
