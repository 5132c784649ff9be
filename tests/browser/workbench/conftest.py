from itertools import count

import pytest

from tests.support.overpass_stand_in import overpass_stand_in
from tests.support.roomy import OSM, roomy_plan
from tests.support.service import running_server
from tests.support.workbench import Workbench

_people = count(1)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("workbench")
    with overpass_stand_in() as overpass, running_server(folder, overpass_url=overpass.url) as site:
        yield site


@pytest.fixture
def new_bench(new_page, server):
    """Opens the workbench for a new user. Takes Playwright's context options."""

    def open_bench(path="/", role="planner", name="", **options):
        bench = Workbench(new_page(**options), server)
        bench.name = f"{role} {next(_people)} {name}".strip()
        server.add_user(bench.name, role)
        bench.sign_in(bench.name)
        bench.open(path)
        return bench

    return open_bench


@pytest.fixture
def roomy(server):
    """The address of a fresh copy of the two-sweeper plan."""
    return f"/plans/{server.store_plan(roomy_plan(), OSM)}"
