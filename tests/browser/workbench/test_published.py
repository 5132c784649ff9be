from playwright.sync_api import expect

from tests.support.roomy import OSM
from tests.support.service import finished, upload_map


def test_the_published_method_is_chosen_with_its_solver(new_bench, server):
    client = server.client()
    body = {"name": "Roomy", "map_id": upload_map(client, OSM), "content": {"effort": "quick"}}
    bench = new_bench(f"/drafts/{client.post('/api/v1/drafts', json=body).json()['id']}/settings")
    bench.text("table.solver").click()
    expect(bench.field("solver.method")).to_have_value("joint")
    expect(bench.field("solver.mip")).to_be_hidden()
    bench.field("solver.method").select_option("published")
    expect(bench.field("solver.mip")).to_have_value("highs")
    expect(bench.field("solver.mip")).to_be_visible()
    bench.button("draft.plan").click()
    assert bench.wait_for_plan().settings.solver.method == "published"

    request = {
        "map_id": body["map_id"],
        "settings": {"solver": {"method": "published", "mip": "x"}},
    }
    created = client.post("/api/v1/plans", json=request).json()
    failed = finished(client, f"/api/v1/plans/{created['id']}")
    assert failed["status"] == "failed"
    assert "no solver called “x”" in str(failed["error"])
