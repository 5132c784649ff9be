"""Describes a command line, and finds what a later one has lost of it."""

from typing import Literal, get_args, get_origin

from typer.main import get_command


def describe_commands(cli):
    """Each command's flags by their spellings, and its arguments by position."""
    return dict(_commands("sweepplan", get_command(cli)))


def _commands(name, command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    inputs = {f"argument {n}": _describe(each) for n, each in enumerate(arguments, 1)}
    for option in (each for each in command.params if each not in arguments):
        inputs |= dict.fromkeys([*option.opts, *option.secondary_opts], _describe(option))
    yield name, inputs
    for word, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", subcommand)


def _describe(parameter):
    is_switch = getattr(parameter, "is_flag", False)
    return {
        "required": parameter.required,
        "values": 0 if is_switch else parameter.nargs,
        "repeats": parameter.multiple,
        "choices": _choices(parameter.type_descriptor.annotation),
    }


def _choices(annotation):
    if get_origin(annotation) is Literal:
        return [str(choice) for choice in get_args(annotation)]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def broken_commands(released, today):
    """One line for each way in which a released command line would now be refused."""
    for command, inputs in released.items():
        if command not in today:
            yield f"{command} is gone"
            continue
        yield from (f"{command} {name} is gone" for name in inputs if name not in today[command])
        for name, now in today[command].items():
            was = inputs.get(name)
            if now["required"] and not (was and was["required"]):
                yield f"{command} now requires {name}"
            if was and not _takes_as_much(was, now):
                yield f"{command} {name} takes less than it did"


def _takes_as_much(was, now):
    any_number = now["values"] == -1 and was["values"] > 0
    same_count = (now["values"] == was["values"] or any_number) and now["repeats"] >= was["repeats"]
    keeps_choices = was["choices"] and set(was["choices"]) <= set(now["choices"])
    return same_count and (keeps_choices or not now["choices"])
