"""The container files. No Docker engine is needed: their commands run as plain processes."""

import json
import re
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import pytest
import yaml
from dockerfile_parse import DockerfileParser
from sqlalchemy import make_url

from app.config import Config
from tests.support.processes import ask_for_village_plan, assert_ends_as_village_plan, logged
from tests.support.service import SWEEPPLAN, Server, environment, running_command, wait_until

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def variables(service, dot_env):
    """What a container gets, by Compose's rules: `environment`, filled in, outranks `env_file`."""

    def fill(found):
        return dot_env.get(found[1]) or found[2]

    given = SERVICES[service]["environment"].items()
    return dot_env | {name: re.sub(r"\$\{(\w+):-([^}]*)\}", fill, value) for name, value in given}


def instructions(name):
    with (ROOT / "Dockerfile").open("rb") as file:
        steps = DockerfileParser(fileobj=file).structure
    return [step["value"] for step in steps if step["instruction"] == name]


def test_the_compose_file_follows_the_specification():
    schema = ["--builtin-schema", "vendor.compose-spec"]
    command = [sys.executable, "-m", "check_jsonschema", *schema, ROOT / "docker-compose.yml"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_no_secret_has_a_default_and_only_the_api_is_reachable():
    for service in SERVICES.values():
        (password,) = [value for name, value in service["environment"].items() if "PASS" in name]
        assert re.fullmatch(r"\$\{POSTGRES_PASSWORD:\?[^}]+\}", password)
    assert make_url(variables("api", {})["SWEEPPLAN_DATABASE_URL"]).password is None
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]


def test_every_variable_in_dot_env_reaches_the_workers_and_jobs_stay_out_of_the_api():
    chosen = {f"SWEEPPLAN_{name.upper()}": "7" for name in Config.model_fields}
    assert variables("worker", chosen).items() >= chosen.items()
    assert variables("api", chosen).items() >= (chosen | {"SWEEPPLAN_WORKERS": "0"}).items()
    assert variables("worker", {})["SWEEPPLAN_WORKERS"] == "1"


def test_the_image_is_not_root_and_is_given_every_file_of_the_wheel():
    assert int(instructions("USER")[-1]) > 0
    assert instructions("ENTRYPOINT") == ['["sweepplan"]']
    copies = [copy.split()[:-1] for copy in instructions("COPY") if not copy.startswith("--from")]
    copied = {name for sources in copies for name in sources}
    assert copied >= {"app", "pipeline", "static", "migrations", "README.md", "pyproject.toml"}
    allowed = re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE)
    assert copied == {name for name in allowed if (ROOT / name).exists()}


class Container:
    """A service's command and environment, with this machine's addresses and folders."""

    def __init__(self, name, folder, database_url):
        folder.mkdir()
        self.service, self.folder, self.log = SERVICES[name], folder, folder / "log"
        given = variables(name, {}).items()
        self.env = environment(folder / "data")
        self.env |= {name: value for name, value in given if name.startswith("SWEEPPLAN_")}
        assert self.env["SWEEPPLAN_DATABASE_URL"].startswith("postgresql://")
        self.env["SWEEPPLAN_DATABASE_URL"] = database_url
        command = self.service.get("command") or json.loads(instructions("CMD")[-1])
        local = {"0.0.0.0": "127.0.0.1", "8000": "0"}
        self.arguments = [local.get(word, self._inside(word)) for word in command]

    def running(self):
        return running_command(self.arguments, self.log, self.env)

    def passes_its_check(self):
        kind, script = self.service["healthcheck"]["test"]
        assert kind == "CMD-SHELL"
        return subprocess.run(["sh", "-c", self._inside(script)]).returncode == 0

    def _inside(self, text):
        return text.replace("/tmp/", f"{self.folder}/")


def image_check_passes(url):
    _, *arguments = json.loads(instructions("HEALTHCHECK")[0].partition("CMD")[2])
    script = arguments[-1].replace("127.0.0.1:8000", url.removeprefix("http://"))
    assert script != arguments[-1]
    return subprocess.run([sys.executable, *arguments[:-1], script]).returncode == 0


@pytest.fixture
def container(tmp_path, postgres_url):
    return lambda name, number=1: Container(name, tmp_path / f"{name}-{number}", postgres_url)


def test_two_workers_share_three_zones_and_give_the_plan_that_one_does(container, postgres_url):
    migrate, api = container("migrate"), container("api")
    workers = [container("worker", number) for number in (1, 2)]
    assert not workers[0].passes_its_check()
    subprocess.run([*SWEEPPLAN, *migrate.arguments], env=migrate.env, check=True)
    with ExitStack() as stack:
        process, *_ = [stack.enter_context(each.running()) for each in (api, *workers)]
        server = Server(Config(database_url=postgres_url), process, api.log)
        client = stack.enter_context(stack.enter_context(closing(server)).client())
        assert image_check_passes(server.url)
        assert server.setup_url
        wait_until(lambda: all(worker.passes_its_check() for worker in workers))
        assert_ends_as_village_plan(server, client, ask_for_village_plan(server, client))

    kinds = [[job["kind"] for job in logged(worker.log, "job finished")] for worker in workers]
    assert sorted(done.count("plan_part") for done in kinds) == [1, 2]
    assert [crash for worker in workers for crash in logged(worker.log, "job crashed")] == []
    assert logged(api.log, "job started") == []
    assert not [each for each in (migrate, api, *workers) if (each.folder / "data").exists()]
