import signal
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tests.support.service import is_running, wait_until

# The real entry point, around solvers that never finish.
ENDLESS_COMMAND = """
from pathlib import Path
from app.cli import cli, main
from tests.support.errands import start_pool

@cli.command()
def endless(folder: Path):
    start_pool(folder, None)

main()
"""


@pytest.mark.parametrize(("stop", "exit_code"), [(signal.SIGTERM, 130), (signal.SIGKILL, -9)])
def test_a_stopped_command_leaves_no_solver_running(tmp_path, monkeypatch, stop, exit_code):
    monkeypatch.setenv("SWEEPPLAN_CORES", "1")
    monkeypatch.chdir(Path(__file__).parents[3])
    with subprocess.Popen([sys.executable, "-c", ENDLESS_COMMAND, "endless", tmp_path]) as command:
        try:
            wait_until(lambda: any(tmp_path.glob("try-*")))
            family = psutil.Process(command.pid).children(recursive=True)
            command.send_signal(stop)
            assert command.wait(120) == exit_code
            wait_until(lambda: not any(is_running(member.pid) for member in family))
        finally:
            (tmp_path / "release").touch()
