"""Keeps released import paths working after a module or a name has moved."""

import sys
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import find_spec
from pkgutil import resolve_name
from types import ModuleType
from typing import Any


class Aliases(MetaPathFinder):
    """Each key of `table` is an old path and its value is today's, both relative to `package`.

    A path is `module` or `module:name`. The old path of a name gives its module's present name.
    Nothing is imported until it is asked for.
    """

    def __init__(self, package: str, table: Mapping[str, str]) -> None:
        self._modules: dict[str, str] = {}
        self._names: dict[str, dict[str, str]] = {}
        for old, new in table.items():
            module, _, name = f"{package}.{old}".partition(":")
            if name:
                self._names.setdefault(module, {})[name] = f"{package}.{new}"
            else:
                self._modules[module] = f"{package}.{new}"

    def install(self) -> None:
        sys.meta_path.insert(0, self)

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if moved := self._moved(fullname):
            real = find_spec(moved)
            return real and ModuleSpec(fullname, _SameModule(fullname, real), origin=real.origin)
        if fullname in self._names and (spec := PathFinder.find_spec(fullname, path, target)):
            spec.loader = _WithOldNames(fullname, str(spec.origin), self._names[fullname])
            return spec
        return None

    def _moved(self, module: str) -> str | None:
        """A package takes its modules with it."""
        parent, _, last = module.rpartition(".")
        if module in self._modules:
            return self._modules[module]
        moved_parent = parent and self._moved(parent)
        return f"{moved_parent}.{last}" if moved_parent else None


class _SameModule(SourceFileLoader):
    """Gives the moved module itself, so that its classes and state exist once."""

    def __init__(self, old: str, real: ModuleSpec) -> None:
        super().__init__(old, str(real.origin))
        self._real = real.name

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[self.name] = import_module(self._real)


class _WithOldNames(SourceFileLoader):
    def __init__(self, name: str, path: str, old_names: Mapping[str, str]) -> None:
        super().__init__(name, path)
        self._old_names = old_names

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        own: Callable[[str], Any] | None = vars(module).get("__getattr__")

        def find(name: str) -> Any:
            if name in self._old_names:
                return resolve_name(self._old_names[name])
            if own:
                return own(name)
            raise AttributeError(f"module {self.name!r} has no attribute {name!r}")

        vars(module)["__getattr__"] = find
