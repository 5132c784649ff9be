"""What each format's writer is given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from pipeline.core.messages import Language, Value, say
from pipeline.directions.call_outs import CallOutVisit
from pipeline.model.plan import Plan

Paper: TypeAlias = Literal["a4", "letter"]


@dataclass(frozen=True)
class ExportJob:
    plan: Plan
    """The part to write."""
    whole: Plan
    """The plan it was cut from, which gives the streets around it."""
    language: Language
    title: str
    paper: Paper
    links: Mapping[str, str]
    one_crew: bool
    one_day: bool
    call_outs: Sequence[CallOutVisit]

    def say(self, key: str, /, **values: Value) -> str:
        return say(f"export.{key}", self.language, **values)
