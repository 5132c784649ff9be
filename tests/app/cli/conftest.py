import io
import os
from typing import NamedTuple

import pytest

from app.cli import run
from tests.support.service import environment


class Outcome(NamedTuple):
    code: int
    out: str
    err: str

    def refusal(self):
        """The one message of a command that turned its input down."""
        assert (self.code, self.out, self.err.count("\n")) == (2, "", 1), self
        return self.err


@pytest.fixture
def sweepplan(tmp_path, monkeypatch, capsys):
    """Runs a command in this process, in `tmp_path`. Keywords are SWEEPPLAN_ variables."""
    monkeypatch.chdir(tmp_path)

    def command(*arguments, stdin="", **config):
        wanted = environment(**{"data_dir": tmp_path / "data"} | config)
        for name in set(os.environ) - set(wanted):
            monkeypatch.delenv(name)
        for name, value in wanted.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr("sys.stdin", io.StringIO(stdin))
        with pytest.raises(SystemExit) as ending:
            run([str(argument) for argument in arguments])
        return Outcome(ending.value.code, *capsys.readouterr())

    return command
