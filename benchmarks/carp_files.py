"""Reads the three formats of arc-routing instances, and costs a solution from the file alone."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple, TypeAlias

Link: TypeAlias = tuple[int, int]


class Task(NamedTuple):
    """A required link, or a required node, which has `tail == head`."""

    tail: int
    head: int
    either_way: bool
    demand: int
    cost: int


class Event(NamedTuple):
    """A vehicle moves to `node`, or stays there, serving task number `task` or unloading."""

    node: int
    task: int | None = None
    unloads: bool = False


@dataclass
class Instance:
    depot: int
    capacity: int
    links: dict[Link, int] = field(default_factory=dict)
    tasks: list[Task] = field(default_factory=list)
    turns: dict[tuple[int, int, int], int] | None = None
    """If given, no other turn is allowed."""
    fleet: int | None = None
    tips: tuple[int, ...] = ()
    tipping: int = 0
    longest: float = math.inf

    def add_link(self, tail: int, head: int, cost: int, *, either_way: bool) -> None:
        for link in [(tail, head), (head, tail)][: 1 + either_way]:
            self.links[link] = min(cost, self.links.get(link, cost))


def read_instance(path: Path) -> Instance:
    text = path.read_text("latin-1")
    return _with_turns(text) if "-TURNS-" in text else _with_lists(text)


def _numbers(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", text)]


def _header(text: str, name: str) -> list[int]:
    found = re.search(rf"^\s*(?:{name})\s*:(.*)$", text, re.MULTILINE)
    return _numbers(found[1]) if found else []


def _with_lists(text: str) -> Instance:
    instance = Instance(_header(text, "DEPOSITO|DEPOT")[0], _header(text, "CAPACIDAD|CAPACITY")[0])
    if tips := _header(text, "DUMPING_SITES"):
        instance.tips, instance.tipping = tuple(tips), _header(text, "DUMPING_COST")[0]
        instance.longest = _header(text, "MAX_TRIP")[0]
    either_way = True
    for line in map(str.strip, text.splitlines()):
        if line.startswith("LIST"):
            either_way = "ARCS" not in line
        elif line.startswith("("):
            tail, head, *values = _numbers(line)
            instance.add_link(tail, head, values[len(values) == 3], either_way=either_way)
            if len(values) > 1:
                instance.tasks.append(Task(tail, head, either_way, values[-1], values[0]))
    return instance


def _with_turns(text: str) -> Instance:
    instance = Instance(_header(text, "Depot")[0], _header(text, "Capacity")[0])
    instance.fleet = _header(text, "#Vehicles")[0]
    nodes, edges, arcs, turns = (
        [line.split() for line in part.splitlines() if line[:1].isdigit()]
        for part in re.split(r"-{5,}[A-Z]+-{5,}", text)[1:]
    )
    for node, demand, required in (map(int, row[:3]) for row in nodes):
        if required:
            instance.tasks.append(Task(node, node, False, demand, 0))
    for rows, either_way in ((edges, True), (arcs, False)):
        for tail, head, demand, required, cost in (map(int, row) for row in rows):
            instance.add_link(tail, head, cost, either_way=either_way)
            if required:
                instance.tasks.append(Task(tail, head, either_way, demand, cost))
    instance.turns = {(int(i), int(j), int(k)): int(cost) for i, j, k, cost, *_ in turns}
    return instance


def cost_of(instance: Instance, routes: Sequence[Sequence[Event]]) -> int:
    """Drives each route from the depot, link by link. Raises ValueError if it breaks a rule."""
    served = Counter(event.task for route in routes for event in route if event.task is not None)
    _require(served == Counter(range(len(instance.tasks))), "a task is not served exactly once")
    _require(len(routes) <= (instance.fleet or len(routes)), "too many vehicles")
    return sum(_route_cost(instance, route) for route in routes)


def _route_cost(instance: Instance, route: Sequence[Event]) -> int:
    nodes, cost, load = [instance.depot], 0, 0
    for node, number, unloads in route:
        link = nodes[-1], node
        if node != nodes[-1]:
            _require(link in instance.links, f"no link {link}")
            nodes.append(node)
        if number is None:
            cost += instance.links[link] if link[0] != node else 0
        else:
            task = instance.tasks[number]
            is_served = link == task[:2] or (task.either_way and link[::-1] == task[:2])
            _require(is_served, f"task {number} is not on {link}")
            cost, load = cost + task.cost, load + task.demand
            _require(load <= instance.capacity, "overloaded")
        if unloads:
            _require(node in instance.tips, f"no tip at {node}")
            cost, load = cost + instance.tipping, 0
    _require(nodes[-1] == instance.depot, "not back at the depot")
    _require(not (instance.tips and load), "back loaded")
    if instance.turns is not None:
        for (before, at), (_, after) in pairwise(pairwise(nodes)):
            _require((before, at, after) in instance.turns, f"no turn {before, at, after}")
            cost += instance.turns[before, at, after]
    _require(cost <= instance.longest, "too long")
    return cost


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise ValueError(fault)
