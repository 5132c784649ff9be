"""A script written against a release's commands and flags still runs."""

from copy import copy

from app.cli import cli
from tests.released.commands import broken_commands, describe_commands
from tests.released.samples import recorded


def faults_with(**commands):
    """Of a command line in which these functions, or None, stand for the real commands."""
    changed = copy(cli)
    changed.registered_commands = [
        each for each in cli.registered_commands if each.callback.__name__ not in commands
    ]
    for name, function in commands.items():
        if function:
            changed.command(name)(function)
    return list(broken_commands(recorded("0.1.0", "commands"), describe_commands(changed)))


def test_every_released_command_and_flag_is_there(release):
    faults = list(broken_commands(recorded(release, "commands"), describe_commands(cli)))
    assert not faults, "\n".join(faults)


def test_a_lost_command_is_noticed():
    assert faults_with(backup=None) == ["sweepplan backup is gone"]


def test_a_lost_flag_and_a_new_demand_are_noticed():
    def sample(town: str):
        pass

    faults = faults_with(sample=sample)
    assert "sweepplan sample --out is gone" in faults
    assert "sweepplan sample now requires argument 1" in faults


def test_a_flag_that_no_longer_takes_a_value_is_noticed():
    def sample(out: bool = False):
        pass

    assert "sweepplan sample --out takes less than it did" in faults_with(sample=sample)
