"""Follows a page as a reader would. docs/development.md says what a snippet may count on."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import suppress
from functools import cached_property
from pathlib import Path

import psutil
import pytest
import yaml

from app.cli import run
from tests.docs.files import FILES, staffed_plan
from tests.docs.snippets import ROOT
from tests.support.crews import Published
from tests.support.overpass_stand_in import overpass_stand_in
from tests.support.postgres import temporary_database
from tests.support.service import SWEEPPLAN, environment, running_api, running_server
from tests.support.shared import unavailable
from tests.support.village import OSM

SERVER = "http://127.0.0.1:8000"
POSTGRES = "postgresql://..."
# Nothing else is on the path, so no snippet can install anything or start a container.
TOOLS = ("cat", "cp", "curl", "date", "grep", "head", "jq", "ls", "mkdir", "openssl", "sleep")
_SECONDS = 600
_SHELL_SYNTAX = re.compile(r"[$|<>;&`*]")


class Reader:
    """Works in the current folder. What it starts is closed with the ExitStack `stack`."""

    def __init__(self, stack, monkeypatch):
        self.stack, self.names = stack, {"__name__": "__main__"}
        self.data = Path("data").absolute()
        overpass = stack.enter_context(overpass_stand_in())
        overpass.places = [{"type": "node", "lon": -60, "lat": -35, "tags": {"place": "town"}}]
        self.overpass_url = overpass.url
        wanted = environment(self.data, overpass_url=overpass.url) | {"no_proxy": "127.0.0.1"}
        for name in set(os.environ) - set(wanted):
            monkeypatch.delenv(name)
        for name, value in wanted.items():
            monkeypatch.setenv(name, value)

    def follow(self, snippet):
        if snippet.file_name:
            Path(snippet.file_name).write_text(snippet.text, "utf-8")
        elif snippet.is_code and "no-run" in snippet.options:
            _parse(snippet)
        elif snippet.is_code:
            text = self._filled_in(snippet.text)
            for name in set(re.findall(r"(?<![\w./-])\w[\w.-]*", text)) & FILES.keys():
                if not Path(name).exists():
                    FILES[name](Path(name))
            if snippet.language == "python":
                exec(compile(text, f"<snippet at line {snippet.line}>", "exec"), self.names)
            elif commands := _plain_commands(text):
                for arguments in commands:
                    _run_here(arguments)
            else:
                _run_in_bash(text)

    def _filled_in(self, text):
        others = re.findall(r"\w+://\S+", text.replace(SERVER, "").replace(POSTGRES, ""))
        assert not others, f"A snippet may reach only {SERVER} and {POSTGRES}, not {others}"
        text = text.replace(".venv/bin/", "")
        if "PLAN_ID" in text or "sweepplan backup" in text:
            text = text.replace("PLAN_ID", self._plan_id)
        if SERVER in re.sub(r"\s# .*", "", text):
            text = text.replace(SERVER, self._server.url)
        if POSTGRES in text:
            text = text.replace(POSTGRES, self.stack.enter_context(temporary_database()))
        return text

    @cached_property
    def _plan_id(self):
        with running_api(self.data, workers=0) as api:
            return Published(api, staffed_plan(), osm=OSM).id

    @cached_property
    def _server(self):
        return self.stack.enter_context(running_server(self.data, overpass_url=self.overpass_url))


def _parse(snippet):
    if snippet.language == "python":
        compile(snippet.text, "<snippet>", "exec")
    else:
        subprocess.run(["bash", "-n", "-c", snippet.text], check=True)


def _plain_commands(text):
    """Each line's arguments, if all are calls of `sweepplan` that need no shell."""
    if _SHELL_SYNTAX.search(text):
        return None
    lines = [shlex.split(line, comments=True) for line in text.replace("\\\n", " ").splitlines()]
    if all(words[0] == "sweepplan" for words in lines if words):
        return [words[1:] for words in lines if words]
    return None


def _run_here(arguments):
    """Starting Python takes longer than most commands, and a longer search proves no more."""
    if arguments[0] == "plan" and "--effort" not in arguments:
        arguments = [*arguments, "--effort", "quick"]
    with pytest.raises(SystemExit) as ending:
        run(arguments)
    assert not ending.value.code, f"sweepplan {shlex.join(arguments)} failed"


def _run_in_bash(text):
    tools = Path("tools").absolute()
    tools.mkdir(exist_ok=True)
    for name in set(re.findall(r"\w+", text)) & set(TOOLS):
        with suppress(FileExistsError):
            (tools / name).symlink_to(shutil.which(name) or unavailable(f"{name} is absent"))
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    make = shlex.join([shutil.which("make"), "--dry-run", "-C", str(ROOT)])
    prelude = f"""
        set -euo pipefail
        sweepplan() {{ {shlex.join(SWEEPPLAN)} "$@"; }}
        python() {{ {shlex.quote(sys.executable)} "$@"; }}
        make() {{ MAKEFLAGS= PATH={shlex.quote(os.defpath)} {make} "$@"; }}
        docker() {{ [[ "$* " =~ ^compose.*\\ ({"|".join(services)})[\\ :=] ]]; }}
    """
    env = os.environ | {"PATH": str(tools), "PYTHONPATH": str(ROOT)}
    shell = psutil.Popen([shutil.which("bash"), "-c", prelude + text], env=env)
    try:
        assert shell.wait(_SECONDS) == 0, f"This failed:\n{text}"
    except psutil.TimeoutExpired:
        for process in [*shell.children(recursive=True), shell]:
            process.kill()
        raise
