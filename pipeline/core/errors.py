"""The errors a caller is expected to catch. Each message names a cause and a remedy."""

from functools import partial
from typing import Any

from pipeline.core.messages import Language, Notice, Value


class SweepplanError(Exception):
    """Carries a catalogue code and its values, so that it can be shown in any language."""

    def __init__(self, code: str, /, **values: Value) -> None:
        self.notice = Notice(code, values)
        super().__init__(self.notice.text())

    def text(self, language: Language = "en") -> str:
        return self.notice.text(language)

    def __reduce__(self) -> tuple[Any, ...]:
        # Errors cross process boundaries, and the default would pass the message as the code.
        return partial(type(self), self.notice.code, **self.notice.values), ()


class InputError(SweepplanError):
    """A file, setting or edit that the user can put right."""


class SolverError(SweepplanError):
    """An optional solver is missing or gave no usable answer."""


class CheckError(SweepplanError):
    """A plan broke one of its own rules, so it must not be used."""
