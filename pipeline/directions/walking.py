"""A sweeper's directions."""

from collections.abc import Sequence
from dataclasses import replace

from pipeline.directions.compass import Turn, length, turn_between
from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.model.plan import Beat, Point, Step

_JUNCTION_METRES = 15


def beat_directions(beat: Beat, places: Places) -> tuple[Direction, ...]:
    steps = _join_stretches(beat.steps, places)
    directions = []
    for index, step in enumerate(steps):
        before = steps[index - 1] if index else None
        after = steps[index + 1] if index + 1 < len(steps) else None
        turn = turn_between(before.line, step.line) if before else None
        sentences = [
            _cue(before, step, turn, places) if before else _start(beat, step, places),
            _travel(step, turn, after, places),
            _empty_cart(step.drop, step.line[-1], places) if step.drop else "",
            places.say("back_at_base", base=beat.base) if beat.base and not after else "",
        ]
        directions.append(
            Direction(
                action=step.action,
                text=" ".join(filter(None, sentences)),
                line=step.line,
                metres=step.metres,
                street=step.street,
                turn=turn,
                side=step.side,
                kerbs=step.kerbs,
                pile=step.drop,
            )
        )
    return tuple(directions)


def _join_stretches(steps: Sequence[Step], places: Places) -> list[Step]:
    joined: list[Step] = []
    for step in steps:
        if joined and _carries_on(joined[-1], step, places):
            first = joined.pop()
            step = replace(
                step,
                line=first.line + step.line[1:],
                metres=first.metres + step.metres,
                kerbs=tuple(dict.fromkeys(first.kerbs + step.kerbs)),
                from_street=first.from_street,
                street=max(first, step, key=lambda part: part.metres).street,
            )
        joined.append(step)
    return joined


def _carries_on(step: Step, following: Step, places: Places) -> bool:
    if step.drop or step.line[-1] != following.line[0]:
        return False
    # A few strides across a junction are not worth a step of their own.
    if (
        step.action == following.action == "walk"
        and min(step.metres, following.metres) < _JUNCTION_METRES
    ):
        return True
    if (step.action, step.street, step.side) != (
        following.action,
        following.street,
        following.side,
    ):
        return False
    turn = turn_between(step.line, following.line)
    if places.streets.arms(step.line[-1]) <= 2:
        return turn != "back"
    # Past a corner, "to the next corner" would no longer say where to stop.
    return turn == "straight" and bool(step.street and following.to_street)


def _start(beat: Beat, step: Step, places: Places) -> str:
    heading = places.heading(step.line)
    names = [name for name in (step.street, _origin(step, places)) if name]
    where = places.spot(step.line[0], names)
    if beat.base:
        return places.say("start_at_base", base=beat.base, where=where, heading=heading)
    return places.say("start", where=where, heading=heading)


def _empty_cart(pile: str, here: Point, places: Places) -> str:
    """A pile serves a whole junction, so it may stand across it or round the corner."""
    way, where = (here, places.piles[pile].point), places.pile(pile)
    if length(way) < _JUNCTION_METRES:
        return places.say("empty_cart", where=where)
    span = places.distance(length(way))
    return places.say("empty_cart_away", where=where, distance=span, heading=places.heading(way))


def _cue(before: Step, step: Step, turn: Turn | None, places: Places) -> str:
    both_sweep = before.action == step.action == "sweep"
    if turn == "back":
        # The same hand after turning round is the opposite kerb.
        return places.say("cross_back" if both_sweep and before.side == step.side else "turn_back")
    if turn == "straight":
        return places.say("cross_over" if both_sweep and before.side != step.side else "straight")
    return places.say(f"turn_{turn}")


def _travel(step: Step, turn: Turn | None, after: Step | None, places: Places) -> str:
    same = places.say("same_street") if turn == "back" else None
    values = {
        "street": places.street(step.street or same, step.line, step.kerbs),
        "end": _end(step, after, places),
        "distance": places.distance(step.metres),
    }
    if step.action == "walk":
        return places.say("walk", **values)
    values["side"] = places.say(f"side_{step.side}")
    origin = _origin(step, places)
    if origin and origin not in (values["end"], step.street):
        return places.say("sweep_from", start=origin, **values)
    return places.say("sweep", **values)


def _origin(step: Step, places: Places) -> str | None:
    named = step.from_street
    return named and (places.streets.crossing(step.line[::-1], step.street) or named)


def _end(step: Step, after: Step | None, places: Places) -> str:
    end = step.line[-1]
    name = places.streets.crossing(step.line, step.street) or step.to_street
    if name and name != step.street:
        return name
    arms = places.streets.arms(end)
    if arms > 2 and all(places.streets.arms(point) <= 2 for point in step.line[1:-1]):
        return places.say("end_corner")
    if arms == 1 and after and turn_between(step.line, after.line) == "back":
        return places.say("end_of_street")
    at_pile = step.drop and length((end, places.piles[step.drop].point)) < _JUNCTION_METRES
    return places.say("end_pile" if at_pile else "end_mark")
