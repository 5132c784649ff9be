"""Tiny hand-built maps, drawn in metres with named nodes."""

import random
from pathlib import Path
from string import ascii_lowercase
from tempfile import TemporaryDirectory

from pipeline.inputs.settings_file import parse_settings
from pipeline.osm.drawing import Drawing
from pipeline.osm.reader import read_map
from pipeline.streets.town import build_town

STREET_TAGS = [
    {}, {}, {}, {"oneway": "yes"}, {"oneway": "-1"}, {"hgv": "no"}, {"maxheight": "2"},
    {"highway": "pedestrian"}, {"highway": "service"}, {"highway": "footway"},
    {"highway": "trunk"}, {"access": "private"}, {"oneway": "reversible"}, {"tunnel": "yes"},
]  # fmt: skip
NODE_TAGS = [
    {}, {}, {}, {}, {"highway": "traffic_signals"}, {"highway": "traffic_signals"},
    {"barrier": "bollard"}, {"highway": "turning_circle"},
]  # fmt: skip


def osm_tags(keywords):
    """In a keyword, two underscores stand for a colon: `oneway__hgv="no"`."""
    return {key.replace("__", ":").rstrip("_"): value for key, value in keywords.items()}


def read_bytes(content):
    with TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        path.write_bytes(content)
        return read_map(path)


class Sketch:
    """`Sketch(a=(0, 0), b=(100, 0))` starts with two nodes, 100 m apart from west to east."""

    def __init__(self, origin=(-60.0, -35.0), **nodes):
        self._drawing = Drawing(origin)
        self.ids = {}
        self.xy = {}
        self.nodes(**nodes)

    def nodes(self, **nodes):
        for name, xy in nodes.items():
            self.ids[name], self.xy[name] = self._drawing.add_node(*xy), xy

    def tag(self, names, **tags):
        for name in names.split():
            self._drawing.add_tags("node", self.ids[name], osm_tags(tags))

    def way(self, names, highway="residential", **tags):
        """Add a way through nodes such as "a b c" and return its id. `?` is a missing node."""
        nodes = [999_999 if name == "?" else self.ids[name] for name in names.split()]
        return self._drawing.add_way(nodes, {"highway": highway, **osm_tags(tags)})

    def restriction(self, kind, source, via, target, **tags):
        """`source` and `target` are way ids; `via` is a node's name or a list of way ids."""
        vias = [("node", self.ids[via])] if isinstance(via, str) else [("way", w) for w in via]
        members = [("way", source, "from"), *((*v, "via") for v in vias), ("way", target, "to")]
        return self.relation(members, **({"restriction": kind} if kind else {}), **tags)

    def relation(self, members, **tags):
        return self._drawing.add_relation(members, {"type": "restriction", **osm_tags(tags)})

    def grid(self, columns, rows, metres=100, **tags):
        """Blocks with corners named as on a chessboard, a0 in the south-west.

        Each side of a block is a way; their ids are returned by ends, as in `ways["a0 b0"]`.
        Streets are called "Street A" (northward) and "Row 0" (eastward).
        """
        letters, ways = ascii_lowercase[: columns + 1], {}
        for x, letter in enumerate(letters):
            for y in range(rows + 1):
                self.nodes(**{f"{letter}{y}": (x * metres, y * metres)})
                sides = {f"{letter}{y - 1} {letter}{y}": f"Street {letter.upper()}"} if y else {}
                sides |= {f"{letters[x - 1]}{y} {letter}{y}": f"Row {y}"} if x else {}
                for ends, name in sides.items():
                    ways[ends] = self.way(ends, **({"name": name} | tags))
        return ways

    def place(self, *where):
        """Longitude and latitude of a named node, or of x and y in metres."""
        return self._drawing.place(*(self.xy[where[0]] if len(where) == 1 else where))

    def xml(self):
        return self._drawing.xml()

    def osm(self):
        return read_bytes(self.xml())

    def town(self, **settings):
        """Keywords are tables of settings: `town(trucks={"driving_side": "left"})`."""
        return build_town(self.osm(), parse_settings(settings))


def grid(columns, rows, metres=100, **tags):
    sketch = Sketch()
    sketch.grid(columns, rows, metres, **tags)
    return sketch


def awkward_town(seed):
    """A warped grid, with one narrow row, whose streets, corners and turns get random rules."""
    chance, sketch, ways = random.Random(seed), Sketch(), {}
    corners = [(x, y) for x in range(5) for y in range(4)]
    for x, y in corners:
        xy = 90 * x + chance.uniform(-30, 30), (0, 90, 108, 200)[y] + chance.uniform(-4, 4)
        sketch.nodes(**{f"{x},{y}": xy})
        sketch.tag(f"{x},{y}", **chance.choice(NODE_TAGS))
    for x, y in corners:
        for far in ((x + 1, y), (x, y + 1)):
            if far in corners:
                ends = f"{x},{y} {far[0]},{far[1]}"
                ways[ends] = sketch.way(ends, **chance.choice(STREET_TAGS) if ways else {})
    for _ in range(8):
        corner = chance.choice(list(sketch.ids))
        source, target = chance.sample([way for ends, way in ways.items() if corner in ends], 2)
        sketch.restriction(
            chance.choice(["no_left_turn", "only_left_turn"]), source, corner, target
        )
    return sketch
