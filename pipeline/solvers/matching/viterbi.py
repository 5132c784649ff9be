"""The likeliest path through a graph for a run of noisy positions.

After Newson and Krumm (2009), with three changes. A state is a site and a direction, so the path
may be anywhere along an arc. The error of a fix is expected to resemble that of the one before,
since a receiver's error drifts. And a move is judged by its speed, not by its straightness.
"""

import math
from typing import NamedTuple

import numpy as np

from pipeline.core.arcs import is_backward, opposite
from pipeline.core.arrays import Flags, Floats, Ints
from pipeline.solvers.compiled import kernel
from pipeline.solvers.matching.graph import Graph, Reach, spread

_BEAM = 11.0
_LOSING_COST = 7.0
"""Of leaving the graph, and again of coming back to it."""
_TURNING_ROUND_COST = 8.0
"""In the middle of an arc."""
_HEADING_COST = 1.5
_FASTEST = 45.0
_BIN_METRES = 2.0
_MOST_METRES = 3000.0


class Fixes(NamedTuple):
    """`sites` has those near each fix, in order, then -1. A heading is a unit vector, or zero."""

    xy: Floats
    seconds: Floats
    headings: Floats
    sites: Ints


class Model(NamedTuple):
    """Metres and seconds. `noise` is the error's deviation along each axis."""

    noise: float
    drift_seconds: float
    spacing: float
    working_speed: float
    travel_speed: float
    longest_gap: float


class Path(NamedTuple):
    """Pieces of arcs end to end. Fix `k` is `along[k]` metres into them, or NaN if unmatched.

    `joined[k]` is whether the path from the fix before is known.
    """

    arcs: Ints
    starts: Floats
    ends: Floats
    along: Floats
    joined: Flags


def likeliest_path(graph: Graph, fixes: Fixes, model: Model) -> Path:
    """Time and memory grow in step with the number of fixes."""
    states, joined = _decode(graph, Reach.over(graph), fixes, model)
    pieces, along = _retrace(graph, Reach.over(graph), fixes, model, states, joined)
    return Path(pieces[:, 0].astype(np.int64), pieces[:, 1], pieces[:, 2], along, joined)


@kernel
def _place(graph: Graph, site: int, backward: int) -> tuple[int, float]:
    arc = 2 * graph.site_edges[site] + backward
    offset = graph.site_offsets[site]
    return arc, graph.metres[arc] - offset if is_backward(arc) else offset


@kernel
def _limit(fixes: Fixes, model: Model, k: int) -> float:
    """How far the path into fix `k` may run."""
    seconds = fixes.seconds[k] - fixes.seconds[k - 1]
    crow = math.hypot(fixes.xy[k, 0] - fixes.xy[k - 1, 0], fixes.xy[k, 1] - fixes.xy[k - 1, 1])
    roundabout = 1.5 * crow + min(300.0, 1.2 * model.travel_speed * seconds)
    return float(min(_FASTEST * seconds, roundabout, _MOST_METRES) + 4 * model.noise)


@kernel
def _move_cost(model: Model, seconds: float, metres: float) -> float:
    """At work, standing, or travelling at any speed."""
    usual = model.working_speed * seconds
    width, scale = 0.2 * usual + 0.6 * model.spacing, 1.5 * model.travel_speed * seconds
    working = 0.2 / width * math.exp(-0.5 * ((metres - usual) / width) ** 2)
    standing = 0.08 / model.spacing * math.exp(-2 * (metres / model.spacing) ** 2)
    travelling = 0.4 / scale * (1 + (metres / scale) ** 2) ** -1.5
    return -math.log((working + standing + travelling) * model.spacing)


@kernel
def _error_cost(x: float, y: float, variance: float) -> float:
    """Gaussian near zero, with the longer tails that reflections give."""
    square = (x * x + y * y) / (2 * variance)
    return square if square < 3 else 2 * math.sqrt(3 * square) - 3


@kernel
def _move(
    arc: int, offset: float, length: float, to: int, to_offset: float, between: float, cost: float
) -> tuple[float, float, bool]:
    """Its metres, the cost of its turns, and whether it keeps to one edge.

    `between` and `cost` are those of the way from the end of `arc` to the start of `to`.
    """
    if to == arc and to_offset >= offset:
        return to_offset - offset, 0.0, True
    metres = length - offset + between + to_offset
    if to == opposite(arc):
        shortcut = abs(length - to_offset - offset)
        if _TURNING_ROUND_COST + shortcut / 10 < cost + metres / 10:
            return shortcut, _TURNING_ROUND_COST, True
    return metres, cost, False


@kernel
def _decode(graph: Graph, reach: Reach, fixes: Fixes, model: Model) -> tuple[Ints, Flags]:
    """Each fix's state: its site's column, plus the width if backward; or twice that if lost."""
    count, width = fixes.sites.shape
    lost = 2 * width
    before = np.zeros((count, lost + 1), np.int16)
    moved = np.zeros((count, lost + 1), np.bool_)
    costs, arcs = np.full((2, lost + 1), math.inf), np.zeros((2, lost), np.int64)
    offsets, errors = np.zeros((2, lost)), np.zeros((2, lost, 2))
    present, own_costs = np.zeros(lost, np.int64), np.zeros(lost)
    move_costs = np.zeros(int((_MOST_METRES + 4 * model.noise) / _BIN_METRES) + 2)
    best, best_state, mark = 0.0, lost, 0
    for k in range(count):
        now, last = k % 2, 1 - k % 2
        seconds = fixes.seconds[k] - fixes.seconds[k - 1] if k else math.inf
        is_break = seconds > model.longest_gap
        entry, entry_state = best + (0 if is_break else 2 * _LOSING_COST), best_state
        if costs[last, lost] + _LOSING_COST < entry:
            entry, entry_state = costs[last, lost] + _LOSING_COST, lost
        costs[now] = math.inf
        found = 0
        for backward in range(2):
            for column in range(width):
                site = fixes.sites[k, column]
                if site < 0:
                    break
                state = backward * width + column
                present[found] = state
                found += 1
                arcs[now, state], offsets[now, state] = _place(graph, site, backward)
                x = fixes.xy[k, 0] - graph.site_xy[site, 0]
                y = fixes.xy[k, 1] - graph.site_xy[site, 1]
                errors[now, state, 0], errors[now, state, 1] = x, y
                agreement = fixes.headings[k, 0] * graph.site_directions[site, 0]
                agreement += fixes.headings[k, 1] * graph.site_directions[site, 1]
                own_costs[state] = _HEADING_COST * (agreement if backward else -agreement)
                costs[now, state] = entry + 3 + _error_cost(x, y, model.noise**2)
                costs[now, state] += graph.arc_costs[arcs[now, state]]
                before[k, state] = entry_state
        staying_lost = 4.0
        if not is_break:
            limit = _limit(fixes, model, k)
            for step in range(int(limit / _BIN_METRES) + 1):
                move_costs[step] = _move_cost(model, seconds, (step + 0.5) * _BIN_METRES)
            staying_lost += _move_cost(model, seconds, limit / 2)
            kept = math.exp(-seconds / model.drift_seconds)
            variance = model.noise**2 * (1 - kept**2) + model.spacing**2 / 6
            searched = -1
            for source in range(lost):
                if costs[last, source] > best + _BEAM:
                    continue
                arc, offset = arcs[last, source], offsets[last, source]
                if arc != searched:
                    mark, searched = mark + 1, arc
                    spread(graph, reach, arc, limit, mark)
                for state in present[:found]:
                    to, to_offset = arcs[now, state], offsets[now, state]
                    between = reach.metres[to] if reach.marks[to] == mark else math.inf
                    metres, cost, _ = _move(
                        arc, offset, graph.metres[arc], to, to_offset, between, reach.costs[to]
                    )
                    if metres > limit:
                        continue
                    x = errors[now, state, 0] - kept * errors[last, source, 0]
                    y = errors[now, state, 1] - kept * errors[last, source, 1]
                    cost += costs[last, source] + move_costs[int(metres / _BIN_METRES)]
                    cost += _error_cost(x, y, variance)
                    if cost < costs[now, state]:
                        costs[now, state], before[k, state], moved[k, state] = cost, source, True
        for state in present[:found]:
            costs[now, state] += own_costs[state]
        costs[now, lost], before[k, lost] = best + _LOSING_COST + staying_lost, best_state
        if costs[last, lost] < best + _LOSING_COST:
            costs[now, lost], before[k, lost] = costs[last, lost] + staying_lost, lost
        best_state = int(np.argmin(costs[now]))
        best = costs[now, best_state]
    states, joined = np.zeros(count, np.int64), np.zeros(count, np.bool_)
    for k in range(count - 1, -1, -1):
        states[k], joined[k] = best_state, moved[k, best_state]
        best_state = before[k, best_state]
    return states, joined


@kernel
def _retrace(
    graph: Graph, reach: Reach, fixes: Fixes, model: Model, states: Ints, joined: Flags
) -> tuple[Floats, Floats]:
    """Rows of arc, start and end; and how far along them each fix is."""
    count, width = fixes.sites.shape
    pieces = [(0, 0.0, 0.0)][:0]
    along, total = np.full(count, np.nan), 0.0
    for k in range(count):
        if states[k] == 2 * width:
            continue
        to, to_offset = _place(graph, fixes.sites[k, states[k] % width], states[k] // width)
        if not joined[k]:
            pieces.append((to, to_offset, to_offset))
            along[k] = total
            continue
        arc, start, offset = pieces.pop()
        spread(graph, reach, arc, _limit(fixes, model, k), k)
        gap = reach.metres[to] if reach.marks[to] == k else math.inf
        metres, _, on_edge = _move(
            arc, offset, graph.metres[arc], to, to_offset, gap, reach.costs[to]
        )
        if on_edge and to == arc:
            pieces.append((arc, start, to_offset))
        elif on_edge:
            turn = max(offset, graph.metres[arc] - to_offset)
            pieces.append((arc, start, turn))
            pieces.append((to, graph.metres[arc] - turn, to_offset))
        else:
            pieces.append((arc, start, graph.metres[arc]))
            first, between = len(pieces), reach.before[to]
            while between >= 0:
                pieces.insert(first, (between, 0.0, graph.metres[between]))
                between = reach.before[between]
            pieces.append((to, 0.0, to_offset))
        total += metres
        along[k] = total
    rows = np.zeros((len(pieces), 3))
    for row, (arc, start, end) in enumerate(pieces):
        rows[row, 0], rows[row, 1], rows[row, 2] = arc, start, end
    return rows, along
