import os
from datetime import timedelta

import httpx
import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from jsonschema import Draft202012Validator
from schemathesis import GenerationMode

from tests.support.lived_in import furnish
from tests.support.overpass_stand_in import overpass_stand_in
from tests.support.processes import logged
from tests.support.service import running_server

EXAMPLES = int(os.environ.get("SWEEPPLAN_TEST_EXAMPLES", "10"))


def test_every_operation_is_described_and_every_body_has_an_example(embedded_api):
    document = embedded_api.client(None).get("/openapi.json").json()
    schemathesis.openapi.from_dict(document).validate()
    operations = [each for path in document["paths"].values() for each in path.values()]
    names = [operation["operationId"] for operation in operations]
    assert len(set(names)) == len(names)

    def has_example(part):
        if isinstance(part, list):
            return any(map(has_example, part))
        if not isinstance(part, dict):
            return False
        if "$ref" in part:
            return has_example(document["components"]["schemas"][part["$ref"].split("/")[-1]])
        return "examples" in part or has_example(list(part.values()))

    def is_complete(operation):
        body = operation.get("requestBody", {}).get("content", {}).get("application/json")
        has_words = operation.get("description") and operation.get("tags")
        return has_words and (body is None or has_example(body))

    incomplete = [each["operationId"] for each in operations if not is_complete(each)]
    assert not incomplete, " ".join(incomplete)


def departure(document, path, method, answer):
    """How the answer differs from what the document says of it, or None.

    Schemathesis's own check refuses the schema of a tuple.
    """
    status, responses = str(answer.status_code), document["paths"][path][method]["responses"]
    keys = [key for key in (status, f"{status[0]}XX", "default") if key in responses]
    if not keys:
        return f"status {status} is not listed"
    if not answer.content:
        return None
    listed, (kind,) = responses[keys[0]].get("content", {}), answer.headers["content-type"]
    content = listed.get(kind.partition(";")[0])
    if content is None:
        return None if "*/*" in listed else f"{kind} is not listed for status {status}"
    if not kind.endswith("json"):
        return None
    schema = content.get("schema", {}) | {"components": document["components"]}
    error = next(Draft202012Validator(schema).iter_errors(answer.json()), None)
    return error and f"{error.json_path}: {error.message[:200]}"


@pytest.mark.parametrize(
    ("status", "options", "expected"),
    [
        (200, {"json": [1, 2]}, None),
        (200, {"json": [1, "2"]}, "$[1]: '2' is not of type 'number'"),
        (200, {"html": "<p>"}, "text/html; charset=utf-8 is not listed for status 200"),
        (201, {"json": [1, 2]}, "status 201 is not listed"),
    ],
)
def test_an_undocumented_answer_is_noticed(status, options, expected):
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Place"}}}
    document = {
        "paths": {"/": {"get": {"responses": {"200": {"content": content}}}}},
        "components": {"schemas": {"Place": {"prefixItems": [{"type": "number"}] * 2}}},
    }
    sent = httpx.Response(status, request=httpx.Request("GET", "http://127.0.0.1/"), **options)
    sent.elapsed = timedelta()
    answer = schemathesis.Response.from_httpx(sent, verify=False)
    assert departure(document, "/", "get", answer) == expected


def exercise(operation, ids, send):
    valid, invalid = (operation.as_strategy(generation_mode=mode) for mode in GenerationMode)

    @settings(max_examples=EXAMPLES, phases=[Phase.generate], suppress_health_check=[*HealthCheck])
    @given(valid | invalid, st.integers(0, 4))
    def run(case, chance):
        # Random ids would stop nearly every request at a 404.
        for values in (case.path_parameters, case.body):
            if isinstance(values, dict) and chance < 4:
                values.update({name: ids[name] for name in values if name in ids})
        send(case)

    run()


@pytest.mark.parametrize("database_url", ["postgres"], indirect=True)  # the stricter of the two
def test_any_request_gets_a_documented_answer_and_no_server_error(tmp_path, database_url):
    config = {"database_url": database_url, "workers": 0, "max_queued_jobs": 100_000}
    with (
        overpass_stand_in() as overpass,
        running_server(tmp_path, overpass_url=overpass.url, **config) as server,
        requests.Session() as session,
    ):
        ids, admin = furnish(server), server.authorization("admin")
        del ids["format"], ids["layer"]  # The schema lists all of these.
        session.trust_env = False
        described = session.get(f"{server.url}/openapi.json")
        document, schema = described.json(), schemathesis.openapi.from_dict(described.json())
        succeeded, failed, undocumented, already_read = set(), {}, {}, set()

        def send(case):
            # Real ids make many reads the same.
            read = repr((case.operation.label, case.path_parameters, case.query, case.headers))
            if case.method.upper() == "GET" and read in already_read:
                return
            already_read.add(read)
            answer = case.call(server.url, session, admin, timeout=120, allow_redirects=False)
            # This server has no worker, and its readiness check rightly says so after a minute.
            is_idle = case.operation.path == "/healthz/ready" and "job.nobody_works" in answer.text
            if answer.status_code >= 500 and not is_idle:
                failed[case.operation.label] = case.as_curl_command()
            elif answer.status_code < 300:
                succeeded.add(case.operation.label)
            # A made-up method is answered by no operation, so none describes the answer.
            path, method = case.operation.path, case.operation.method.lower()
            if case.method.lower() == method and (how := departure(document, path, method, answer)):
                undocumented[case.operation.label, answer.status_code] = how

        operations = [result.ok() for result in schema.get_all_operations()]
        # What destroys the ids in use goes last, the parts before their whole.
        operations.sort(
            key=lambda op: ("{link}" not in op.path, op.method == "delete", -len(op.path))
        )
        for operation in operations:
            exercise(operation, ids, send)
    assert not failed, (failed, logged(server.log, "request failed"))
    assert not undocumented, "\n".join(map(str, undocumented.items()))
    assert len(succeeded) > 0.7 * len(operations)
