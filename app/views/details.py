"""The parts of a plan that are worth drawing only from close by."""

from collections.abc import Callable
from typing import Literal, TypeAlias

from app.views.layer import Layer, area_of, lines_of
from pipeline.model.plan import Plan

LayerName: TypeAlias = Literal["blocks", "kerbs", "steps"]


def _blocks(plan: Plan) -> Layer:
    return Layer(
        [area_of(block.shape) for block in plan.blocks],
        [{"id": b.id, "beat": b.beat, "minutes": round(b.minutes, 1)} for b in plan.blocks],
    )


def _kerbs(plan: Plan) -> Layer:
    shown = ("id", "side", "street", "service", "reason", "frequency", "block")
    crews = {kerb: r.crew for r in plan.routes for leg in r.legs for kerb in leg.kerbs}
    return Layer(
        lines_of([kerb.line for kerb in plan.kerbs]),
        [
            {name: getattr(kerb, name) for name in shown} | {"machine": crews.get(kerb.id)}
            for kerb in plan.kerbs
        ],
    )


def _steps(plan: Plan) -> Layer:
    steps = [(beat.id, step) for beat in plan.beats for step in beat.steps]
    return Layer(
        lines_of([step.line for _, step in steps]),
        [{"beat": beat, "action": step.action, "side": step.side} for beat, step in steps],
    )


LAYERS: dict[LayerName, Callable[[Plan], Layer]] = {
    "blocks": _blocks,
    "kerbs": _kerbs,
    "steps": _steps,
}
