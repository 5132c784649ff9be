"""Any tangle of streets: crossing, overlapping, doubling back and looping."""

import math
from collections import Counter
from itertools import combinations, pairwise

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.streets.report import list_kerbs, report_map
from tests.support.maps import Sketch

# On a parabola no three nodes are in line, so a stretch of kerb lies along one segment only.
NODES = {f"n{k}": (23.0 * k, 2.9 * k * k) for k in range(-5, 6)}
TAGS = st.fixed_dictionaries(
    {"highway": st.sampled_from(["residential", "primary", "service", "pedestrian", "motorway"])},
    optional={
        "oneway": st.sampled_from(["yes", "-1"]),
        "bridge": st.just("yes"),
        "access": st.just("private"),
        "junction": st.just("roundabout"),
    },
)
WAYS = st.lists(
    st.tuples(st.lists(st.sampled_from(list(NODES)), min_size=2, max_size=6), TAGS), max_size=8
)


def drawn(ways):
    sketch = Sketch(**NODES)
    ways = [(["n0", "n1"], {"highway": "residential"}), *ways]
    for nodes, tags in ways:
        sketch.way(" ".join(nodes), **tags)
    return sketch, {
        tuple(sorted(hop)) for nodes, _ in ways for hop in pairwise(nodes) if hop[0] != hop[1]
    }


@settings(max_examples=100)
@given(WAYS, st.sampled_from([50, 500]))
def test_every_street_side_is_listed_exactly_once(ways, cart):
    sketch, segments = drawn(ways)
    town = sketch.town(sweepers={"cart_metres": cart})
    plane = town.network.projection.to_metres
    lines = {ends: shapely.LineString(plane([sketch.place(n) for n in ends])) for ends in segments}
    kerbs, covered = list_kerbs(town), Counter()
    for kerb in kerbs:
        assert (kerb.service == "none") == (kerb.reason is not None)
        for hop in pairwise(shapely.points(plane(kerb.line))):
            ends = min(lines, key=lambda ends: lines[ends].distance(hop).max())
            start, end = lines[ends].project(hop)
            assert lines[ends].distance(hop).max() < 0.05
            covered[ends, (kerb.side == "left") == (end > start)] += abs(end - start)
    lengths = {(ends, side): math.dist(*map(NODES.get, ends)) for ends in lines for side in (0, 1)}
    assert dict(covered) == pytest.approx(lengths, abs=0.1)
    assert len({kerb.id for kerb in kerbs}) == len(kerbs)
    total = sum(report_map(town).km_by_service.values())
    assert total == pytest.approx(sum(lengths.values()) / 1000, abs=0.02)


@given(WAYS)
def test_no_side_faces_two_blocks_and_blocks_do_not_cut_across_each_other(ways):
    faces = drawn(ways)[0].town().faces
    arcs = [arc for face in faces for arc in face.arcs]
    assert len(arcs) == len(set(arcs))
    areas = [shapely.make_valid(shapely.Polygon(face.ring)) for face in faces]
    assert all(a.intersection(b).area < 0.01 for a, b in combinations(areas, 2))


STEPS = [(0, 1), (1, 0), (0, -1), (-1, 0)]


def corner(x, y):
    return f"{'abc'[x]}{y}"


def paths_from(path, length):
    if len(path) == length:
        return [path]
    onward = [(path[-1][0] + dx, path[-1][1] + dy) for dx, dy in STEPS]
    inside = [p for p in onward if min(p) >= 0 and max(p) <= 2 and p not in path[-2:]]
    return [found for point in inside for found in paths_from([*path, point], length)]


def grid_paths(length):
    starts = [(x, y) for x in range(3) for y in range(3)]
    return [[corner(*p) for p in path] for s in starts for path in paths_from([s], length)]


RULES = st.tuples(
    st.sampled_from(grid_paths(3) + grid_paths(4) + grid_paths(5)[::7]), st.booleans()
)


def breaks(path, rule, only):
    for start in range(len(path) - 1):
        driven = path[start : start + len(rule)]
        if driven[:2] == rule[:2] and (driven != rule[: len(driven)] if only else driven == rule):
            return True
    return False


@settings(max_examples=20)
@given(st.lists(RULES.filter(lambda rule: len(set(rule[0])) == len(rule[0])), max_size=8))
def test_the_driving_graph_allows_exactly_the_paths_that_break_no_restriction(rules):
    sketch = Sketch()
    ways = sketch.grid(2, 2)
    for path, only in rules:
        source, *via, target = (ways[" ".join(sorted(hop))] for hop in pairwise(path))
        sketch.restriction(
            "only_straight_on" if only else "no_entry", source, via or path[1], target
        )
    town = sketch.town()
    graph, names = town.driving(town.settings.trucks), {sketch.place(n): n for n in sketch.ids}
    arcs = {tuple(names[p] for p in town.network.line(arc)): arc for arc in range(24)}
    for path in grid_paths(6):
        first, *rest = (arcs[hop] for hop in pairwise(path))
        allowed = graph.follow(graph.states_of[first][0], rest) is not None
        assert allowed == (not any(breaks(path, *rule) for rule in rules)), path
