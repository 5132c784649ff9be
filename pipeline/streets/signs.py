"""Reports the limits and conditions that cannot be read. Each is obeyed as if it held."""

from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache

from pipeline.core.messages import Notice, Value
from pipeline.model.plan import Point
from pipeline.osm.conditions import is_readable
from pipeline.osm.driving import bears_on_driving
from pipeline.osm.limits import unreadable_limits
from pipeline.osm.model import OsmMap


def unreadable_signs(osm: OsmMap) -> Iterator[Notice]:
    """One notice for each distinct tag, at the first place that has it."""
    places: dict[str, list[tuple[Point, str]]] = defaultdict(list)
    distinct = {id(way.tags): way.tags for way in osm.ways}
    distinct |= {id(tags): tags for tags in osm.node_tags.values()}
    doubtful = set(filter(_may_be_unreadable, set().union(*distinct.values())))
    unreadable = {
        address: sorted(
            key for key in doubtful.intersection(tags) if _is_unreadable(key, tags[key])
        )
        for address, tags in distinct.items()
        if not doubtful.isdisjoint(tags)
    }
    for way in osm.ways:
        for key in unreadable.get(id(way.tags), ()):
            middle = osm.points[way.nodes[len(way.nodes) // 2]]
            places[f"{key}={way.tags[key]}"].append((middle, f"way/{way.id}"))
    for node, tags in osm.node_tags.items():
        for key in unreadable.get(id(tags), ()):
            if node in osm.points and (key != "width" or "barrier" in tags):
                places[f"{key}={tags[key]}"].append((osm.points[node], f"node/{node}"))
    for rule in osm.turn_rules:
        if rule.when and not is_readable(f"no @ {(when := ' AND '.join(rule.when))}"):
            places[f"restriction @ {when}"].append(
                (osm.points[rule.path[1]], f"relation/{rule.relation}")
            )
    for tag, found in places.items():
        values: dict[str, Value] = {"tag": tag[:120], "count": len({name for _, name in found})}
        yield Notice("streets.unreadable_sign", values, *found[0])


def _may_be_unreadable(key: str) -> bool:
    return bears_on_driving(key) and (key.startswith(("max", "width")) or ":conditional" in key)


@lru_cache(maxsize=4096)
def _is_unreadable(key: str, value: str) -> bool:
    is_conditional = key.endswith(":conditional")
    return any(unreadable_limits({key: value})) or (is_conditional and not is_readable(value))
