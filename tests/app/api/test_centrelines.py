import json

from tests.support.centrelines import collection, four_blocks
from tests.support.roomy import OSM
from tests.support.service import ready, running_api


def test_centrelines_are_previewed_corrected_and_uploaded(tmp_path):
    with running_api(tmp_path, workers=1) as api:
        client, files = api.client("planner"), {"file": collection(*four_blocks()).encode()}
        account = client.post("/api/v1/maps/preview", files=files).json()["account"]
        assert {c["heading"] for c in account["columns"] if c["field"] == "name"} == {"STREET"}
        refused = client.post("/api/v1/maps/preview", files={"file": OSM})
        assert refused.json()["code"] == "centrelines.not_centrelines"
        choices = {"choices": json.dumps({"columns": {"CODE2": "name"}})}
        path = f"/api/v1/maps/{client.post('/api/v1/maps', files=files, data=choices).json()['id']}"
        ready(client, path)
        assert "CODE2 → name" in client.get(f"{path}/report").text
