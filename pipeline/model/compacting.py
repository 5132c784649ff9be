"""A plan that was read from a file has many copies of each point and name. This keeps one."""

from dataclasses import replace
from typing import Any, TypeVar, cast

from pipeline.core.memory import not_collecting
from pipeline.model.plan import Kerb, Line, Plan, Shape, Step

Text = TypeVar("Text", bound=str | None)


@not_collecting()
def compacted(plan: Plan) -> Plan:
    """An equal plan, which takes less memory and whose snapshot loads sooner."""
    known: dict[Any, Any] = {}

    def text(value: Text) -> Text:
        return cast(Text, known.setdefault(value, value))

    def line(points: Line) -> Line:
        if (same := known.get(points)) is None:
            same = known[points] = tuple(map(known.setdefault, points, points))
        return same

    def shape(polygons: Shape) -> Shape:
        return tuple(tuple(map(line, rings)) for rings in polygons)

    def kerb(old: Kerb) -> Kerb:
        return replace(
            old, id=text(old.id), line=line(old.line), street=text(old.street),
            highway=text(old.highway), reason=text(old.reason), zone=text(old.zone),
            block=text(old.block),
        )  # fmt: skip

    def step(old: Step) -> Step:
        return replace(
            old, line=line(old.line), kerbs=tuple(map(text, old.kerbs)), street=text(old.street),
            from_street=text(old.from_street), to_street=text(old.to_street),
        )  # fmt: skip

    return replace(
        plan,
        kerbs=tuple(map(kerb, plan.kerbs)),
        blocks=tuple(replace(block, shape=shape(block.shape)) for block in plan.blocks),
        beats=tuple(
            replace(beat, shape=shape(beat.shape), steps=tuple(map(step, beat.steps)))
            for beat in plan.beats
        ),
        routes=tuple(replace(route, line=line(route.line)) for route in plan.routes),
    )
