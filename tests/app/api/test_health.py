import json
import logging

from prometheus_client.parser import text_string_to_metric_families

from app.logs import JsonFormatter


def test_health_needs_no_token(api):
    for path in ("/healthz", "/healthz/ready"):
        assert api.client(None).get(path).json() == {"status": "ok"}
        assert api.client(None).head(path).status_code == 200


def test_metrics_count_requests_and_jobs(api, client):
    client.post("/api/v1/maps", files={"file": b"<osm/>"})
    client.get("/api/v1/plans/one")
    client.get("/api/v1/plans/two")
    families = text_string_to_metric_families(api.client("viewer").get("/metrics").text)
    value = {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}
    assert value["sweepplan_requests_total", "GET", "read_plan", "404"] == 2
    assert value["sweepplan_jobs", "queued"] == value["sweepplan_maps", "queued"] == 1
    assert value["sweepplan_jobs", "running"] == 0


def test_a_request_is_logged_as_json_without_its_path(embedded_api, caplog):
    with caplog.at_level(logging.INFO, "app"):
        embedded_api.client().delete("/api/v1/plans/a-secret")
    (line,) = [JsonFormatter().format(each) for each in caplog.records if each.msg == "request"]
    expected = {"event": "request", "route": "delete_plan", "status": 404, "actor": "planner"}
    assert json.loads(line).items() >= expected.items()
    assert "a-secret" not in line
