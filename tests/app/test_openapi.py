import os

import pytest
import requests
import schemathesis
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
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
def test_schemathesis_finds_no_server_error(tmp_path, database_url):
    config = {"database_url": database_url, "workers": 0, "max_queued_jobs": 100_000}
    with (
        overpass_stand_in() as overpass,
        running_server(tmp_path, overpass_url=overpass.url, **config) as server,
        requests.Session() as session,
    ):
        ids, admin = furnish(server), server.authorization("admin")
        del ids["format"], ids["layer"]  # The schema lists all of these.
        session.trust_env = False
        schema = schemathesis.openapi.from_dict(session.get(f"{server.url}/openapi.json").json())
        succeeded, failed, already_read = set(), {}, set()

        def send(case):
            # Real ids make many reads the same.
            read = repr((case.operation.label, case.path_parameters, case.query, case.headers))
            if case.method.upper() == "GET" and read in already_read:
                return
            already_read.add(read)
            answer = case.call(server.url, session, admin, timeout=120, allow_redirects=False)
            if answer.status_code >= 500:
                failed[case.operation.label] = case.as_curl_command()
            elif answer.status_code < 300:
                succeeded.add(case.operation.label)

        operations = [result.ok() for result in schema.get_all_operations()]
        # What destroys the ids in use goes last, the parts before their whole.
        operations.sort(
            key=lambda op: ("{link}" not in op.path, op.method == "delete", -len(op.path))
        )
        for operation in operations:
            exercise(operation, ids, send)
    assert not failed, (failed, logged(server.log, "request failed"))
    assert len(succeeded) > 0.7 * len(operations)
