"""Questions to ask of the town of a `Sketch`, by the names of its nodes."""

from itertools import pairwise

from tests.support.maps import Sketch


class Streets:
    def __init__(self, sketch, **settings):
        self.sketch, self.town = sketch, sketch.town(**settings)
        self.network = self.town.network

    def arcs(self, names):
        """The arcs along "a b c". Nodes between junctions may be left out."""
        places = [self.sketch.place(name) for name in names.split()]
        return [arc for start, end in pairwise(places) for arc in self._between(start, end)]

    def kerbs(self, names):
        """The service, or the reason for none, on the left and on the right."""
        duties = [self.town.duties[self.arcs(names)[0] ^ side] for side in (0, 1)]
        return tuple(duty.reason or duty.service for duty in duties)

    def faces(self, kind="block"):
        """Areas in square metres, smallest first."""
        return sorted(round(face.area, -1) for face in self.town.faces_of(kind))

    def may_drive(self, names):
        graph = self.town.driving(self.town.settings.trucks)
        first, *rest = self.arcs(names)
        return first in graph.states_of and bool(graph.follow(graph.states_of[first][0], rest))

    def _between(self, start, end):
        network = self.network
        for first in network.leaving[network.points.index(start)]:
            arcs = [first]
            while (node := network.head(arcs[-1])) != network.tail(first):
                if network.points[node] == end:
                    return arcs
                if len(network.leaving[node]) != 2 or network.points[node] in self._named():
                    break
                arcs += [arc for arc in network.leaving[node] if arc != arcs[-1] ^ 1]
        raise LookupError(f"no street from {start} to {end}")

    def _named(self):
        return {self.sketch.place(name) for name in self.sketch.ids}


def crossroads():
    """Arms of 100 m from x to n, e, s and w. Returns the sketch and its ways by arm."""
    sketch = Sketch(x=(0, 0), n=(0, 100), e=(100, 0), s=(0, -100), w=(-100, 0))
    return sketch, {arm: sketch.way(f"{arm} x") for arm in "nesw"}


def boulevard(width=14, names=("Avenue", "Avenue"), flows=("yes", "-1")):
    """Carriageways s0..s3 and n0..n3 drawn eastward, crossed by streets from p0..p3 to q0..q3."""
    sketch = Sketch()
    for k in range(4):
        rows = {"p": -100, "s": 0, "n": width, "q": width + 100}
        sketch.nodes(**{f"{row}{k}": (100 * k, y) for row, y in rows.items()})
        sketch.way(f"p{k} s{k} n{k} q{k}")
    for row, name, flow in zip("sn", names, flows, strict=True):
        sketch.way(" ".join(f"{row}{k}" for k in range(4)), name=name, oneway=flow)
    return sketch
