"""A map's streets, for the base map and for finding one by name."""

import gzip
import json
from collections import defaultdict
from collections.abc import Iterable

import shapely

from app.views.layer import (
    FULL_DETAIL_ZOOM,
    Layer,
    collection,
    features,
    lines_of,
    pack,
    simplified,
)
from pipeline.export.geojson import Json
from pipeline.inputs.names import fold, nearest
from pipeline.model.plan import Kerb, Line

_MINOR_CLASSES = {"service", "pedestrian", "track"}
_MINOR_FROM_ZOOM = 14


def pack_streets(kerbs: Iterable[Kerb]) -> bytes:
    """The stored form: one line for both kerbs, joined end to end along each street."""
    stretches: dict[tuple[str | None, str], dict[Line, None]] = defaultdict(dict)
    for kerb in kerbs:
        stretches[kerb.street, kerb.highway][min(kerb.line, kerb.line[::-1])] = None
    return pack(
        [
            [street, highway, shapely.get_coordinates(part).tolist()]
            for (street, highway), lines in stretches.items()
            for part in shapely.get_parts(
                shapely.line_merge(shapely.multilinestrings(lines_of(list(lines))))
            )
        ]
    )


class Streets:
    def __init__(self, packed: bytes) -> None:
        rows = json.loads(gzip.decompress(packed))
        self.layer = Layer(
            lines_of([line for _, _, line in rows]),
            [{"street": street, "highway": highway} for street, highway, _ in rows],
            [_MINOR_FROM_ZOOM if highway in _MINOR_CLASSES else 0 for _, highway, _ in rows],
        )
        self._lines_named: dict[str, list[int]] = defaultdict(list)
        for index, (street, _, _) in enumerate(rows):
            if street:
                self._lines_named[street].append(index)
        self._folded = {name: fold(name) for name in self._lines_named}

    def search(self, text: str, limit: int) -> Json:
        """Streets whose names hold every word, best first; failing that, the nearest spelling."""
        wanted = fold(text)
        words = wanted.split()
        names = sorted(
            (name for name, folded in self._folded.items() if all(w in folded for w in words)),
            key=lambda name: (f" {wanted}" not in f" {self._folded[name]}", len(name), name),
        )[:limit]
        if not names and (guess := nearest(text, self._lines_named)):
            names = [guess]
        lines = [
            shapely.multilinestrings(self.layer.geometries[self._lines_named[name]])
            for name in names
        ]
        geometries = simplified(lines, FULL_DETAIL_ZOOM)
        return collection(features(geometries, ({"street": name} for name in names)))
