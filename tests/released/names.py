"""Describes a checkout's public Python names, and finds what today's code has lost of them."""

import ast
import inspect
from importlib import import_module
from inspect import Parameter
from pathlib import Path
from typing import Literal, get_args, get_origin

PACKAGES = ("app", "pipeline")
_BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
_BY_NAME = ("POSITIONAL_OR_KEYWORD", "KEYWORD_ONLY")


def describe_names():
    """Every module's public names, with their parameters, members and literal values."""
    modules = {}
    for package in PACKAGES:
        folder = Path(import_module(package).__file__).parent
        for path in sorted(folder.rglob("*.py")):
            parts = path.relative_to(folder.parent).with_suffix("").parts
            if parts[-1] != "__main__":
                module = import_module(".".join(parts).removesuffix(".__init__"))
                names = {*_defined(path), *getattr(module, "__all__", ())}
                modules[module.__name__] = {
                    name: _describe(getattr(module, name))
                    for name in sorted(names)
                    if not name.startswith("_")
                }
    return modules


def _defined(path):
    for node in ast.parse(path.read_text("utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from (each.id for each in ast.walk(target) if _is_assigned(each))


def _is_assigned(node):
    return isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)


def _is_ours(value):
    return str(getattr(value, "__module__", "")).partition(".")[0] in PACKAGES


def _describe(value):
    if get_origin(value) is Literal:
        return {"values": list(get_args(value))}
    if not callable(value) or get_origin(value) or not _is_ours(value):
        return {}
    described = {} if (found := _parameters(value)) is None else {"parameters": found}
    if inspect.isclass(value):
        members = sorted(_members(value).items())
        described["members"] = {n: _describe(m) if inspect.isroutine(m) else {} for n, m in members}
    return described


def _parameters(value):
    """Each is a name, a kind, and whether a call must give it."""
    try:
        parameters = inspect.signature(getattr(value, "py_func", value)).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, p.default is Parameter.empty and not p.kind.name.startswith("VAR")]
        for p in parameters
    ]


def _members(cls):
    """Fields, properties and methods, without those that a library's base class brings."""
    inherited = {name for base in cls.__mro__ if not _is_ours(base) for name in dir(base)}
    names = {
        name
        for base in filter(_is_ours, cls.__mro__)
        for name in (*vars(base), *inspect.get_annotations(base))
        if not name.startswith("_") and name not in inherited
    }
    return {name: getattr(cls, name, None) for name in names}


def broken_names(released):
    """One line for each import, member or call that worked in `released` and does not now."""
    for path, names in released.items():
        try:
            module = import_module(path)
        except ImportError as error:
            yield f"{path} cannot be imported: {error}"
            continue
        for name, was in names.items():
            try:
                value = getattr(module, name)
            except (AttributeError, ImportError):
                yield f"{path}:{name} is gone"
            else:
                yield from _broken(f"{path}:{name}", was, value)


def _broken(name, was, value):
    for lost in (each for each in was.get("values", ()) if each not in get_args(value)):
        yield f"{name} has lost the value {lost!r}"
    if "parameters" in was:
        yield from (f"{name} {fault}" for fault in _broken_calls(was["parameters"], value))
    members = _members(value) if inspect.isclass(value) else {}
    for member, described in was.get("members", {}).items():
        if member in members or hasattr(value, member):
            yield from _broken(f"{name}.{member}", described, getattr(value, member, None))
        else:
            yield f"{name}.{member} is gone"


def _broken_calls(old, value):
    if (new := _parameters(value)) is None:
        yield "cannot be called"
        return
    kinds = {kind for _, kind, _ in new}
    in_order = [name for name, kind, _ in new if kind in _BY_POSITION]
    by_name = {name for name, kind, _ in new if kind in _BY_NAME}
    always_given = {name for name, _, required in old if required}
    for index, (name, kind, required) in enumerate(old):
        at_index = in_order[index] if index < len(in_order) else None
        if kind == "POSITIONAL_ONLY" and at_index:
            always_given |= {at_index} if required else set()
        elif kind in _BY_POSITION and at_index != name:
            yield f"no longer takes {name} as argument {index + 1}"
        elif kind in _BY_NAME and name not in by_name and "VAR_KEYWORD" not in kinds:
            yield f"no longer takes {name} by name"
        elif kind.startswith("VAR") and kind not in kinds:
            yield f"no longer takes *{name}"
    yield from (f"now requires {n}" for n, _, required in new if required and n not in always_given)
