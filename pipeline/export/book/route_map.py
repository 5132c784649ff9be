"""The map of a sheet: each step on its kerb with arrows and its number, and the piles."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
import shapely

from pipeline.directions.model import Direction
from pipeline.directions.places import Places
from pipeline.export.book import labels, marks
from pipeline.export.book.base_map import BaseMap
from pipeline.export.book.frame import Box, Frame, to_the
from pipeline.export.book.insets import Inset, find_insets
from pipeline.export.book.paper import BLACK, DARK, Paper
from pipeline.export.machines import CUES
from pipeline.model.plan import Point, Terminus
from pipeline.model.settings import Side

Style: TypeAlias = Literal["work", "way", "elsewhere"]
_PENS = {"work": (BLACK, 1.9, 0), "way": (BLACK, 1, 1.7), "elsewhere": (195, 2.2, 0)}


def use_style(paper: Paper, style: Style) -> None:
    ink, width, dash = _PENS[style]
    paper.pen(ink, width, dash=dash)


@dataclass(frozen=True)
class RouteMap:
    """Shows the steps in `shown` large. A step with no kerb is drawn on the side `keep`."""

    paper: Paper
    places: Places
    steps: Sequence[Direction]
    shown: range
    keep: Side
    ends_at: Terminus | None = None
    has_brooms: bool = False

    def styles(self) -> list[Style]:
        """A truck's whole way is its work; for those who sweep, only the sweeping is."""
        sweeps = self.has_brooms or any(step.action == "sweep" for step in self.steps)
        own: list[Style] = ["way" if sweeps and not step.kerbs else "work" for step in self.steps]
        return [style if index in self.shown else "elsewhere" for index, style in enumerate(own)]

    def draw(self, box: Box) -> None:
        lines = {index: self.steps[index].line for index in self.shown}
        frame = Frame([point for line in lines.values() for point in line], box)
        insets = find_insets(frame, lines)
        enlarged = {index for inset in insets for index in inset.steps}
        self._draw(frame, [index for index in self.shown if index not in enlarged], insets)
        for inset in insets:
            self._draw(inset.frame, inset.steps, letter=inset.letter)

    def _draw(
        self,
        frame: Frame,
        numbered: Collection[int],
        insets: Sequence[Inset] = (),
        letter: str | None = None,
    ) -> None:
        shown = [self.steps[index] for index in self.shown]
        base = BaseMap(self.paper, frame, self.places.streets, letter, shown)
        styles = self.styles()
        lines = {
            index: self._line(base, index, styles)
            for index, step in enumerate(self.steps)
            if index in self.shown or frame.box.shape.intersects(frame.line(step.line))
        }
        with base.drawing():
            base.draw_streets()
            use_style(self.paper, "elsewhere")
            base.stroke(line for index, line in lines.items() if index not in self.shown)
            for index in self.shown:
                use_style(self.paper, styles[index])
                base.stroke([lines[index]])
                marks.arrows(self.paper, lines[index], 3.6 if styles[index] == "work" else 2.8)
                base.space.take(lines[index], 40)
            for inset in insets:
                base.space.take(inset.frame.box.shape)
                self.paper.pen(DARK, 0.6, dash=2.5)
                self.paper.polygon(shapely.get_coordinates(inset.covers).tolist())
            self._label(base, lines, numbered, insets)

    def _label(
        self,
        base: BaseMap,
        lines: Mapping[int, Any],
        numbered: Collection[int],
        insets: Sequence[Inset],
    ) -> None:
        """What matters most is placed first."""
        spots = [(base.frame.place([point])[0], text, pile) for point, text, pile in self._tags()]
        spots = [spot for spot in spots if shapely.contains_xy(base.frame.box.shape, *spot[0])]
        for spot, _, _ in spots:
            base.space.take(shapely.Point(spot).buffer(5))
        route = shapely.multilinestrings([lines[index] for index in self.shown])
        own = [self.steps[index] for index in numbered]
        on_route = {step.street for step in own}
        crossed = {name for step in own for name in self.places.streets.names_at(step.line[-1])}
        for index in sorted(numbered, key=lambda index: lines[index].length):
            labels.number(base, lines[index], self.steps[index].side or self.keep, index + 1)
        for inset in insets:
            corner = shapely.get_coordinates(inset.covers)[2]
            labels.tag(base, corner, self.paper.job.say("see_inset", letter=inset.letter))
        for spot, text, is_pile in spots:
            labels.tag(base, spot, text)
            if is_pile:
                marks.pile(self.paper, *spot.tolist())
        base.write_names(on_route, route, others=False)
        base.write_names(crossed - on_route, route, others=False)
        base.write_names(crossed | on_route, route, others=True)

    def _tags(self) -> Iterator[tuple[Point, str, bool]]:
        """Each has a place, a text, and whether it is a pile."""
        steps, say = [self.steps[index] for index in self.shown], self.paper.job.say
        yield steps[0].line[0], say("go_on" if self.shown.start else "start"), False
        for pile in dict.fromkeys(step.pile for step in steps if step.pile):
            yield self.places.piles[pile].point, pile.rpartition("-")[2], True
        halts = [step for step in steps if step.action in CUES]
        yield from ((step.line[0], say(f"cue_{step.action}"), False) for step in halts)
        if self.ends_at and self.shown.stop == len(self.steps) and steps[-1] not in halts:
            yield steps[-1].line[-1], say(self.ends_at), False
        yield from ((step.line[0], say("call_out"), False) for step in steps if step.call_out)

    def _line(self, base: BaseMap, index: int, styles: Sequence[Style]) -> Any:
        """The step moved onto its kerb. Unlike an offset curve, it keeps every loop."""
        step = self.steps[index]
        side = step.side or self.keep
        points = shapely.get_coordinates(shapely.simplify(base.frame.line(step.line), 0.4))
        normals = to_the(side, np.diff(points, axis=0))

        def meeting(other: int, end: slice, own: Any) -> Any:
            """Two steps on one kerb meet at its corner, where they would otherwise cross."""
            neighbour = self.steps[other % len(self.steps)]
            if (neighbour.side, len(neighbour.line) > 1) != (step.side, True):
                return own
            theirs = to_the(side, np.diff(base.frame.place(neighbour.line[end]), axis=0))
            return theirs if (theirs * own).sum() > -0.6 else own

        before = np.vstack([meeting(index - 1, slice(-2, None), normals[:1]), normals])
        after = np.vstack([normals, meeting(index + 1, slice(2), normals[-1:])])
        mitre = (before + after) / (1 + (before * after).sum(axis=1, keepdims=True)).clip(0.6)
        # A walk is drawn outside the kerb, which may be swept in another step.
        distance = base.street_width / 2 + (4 if styles[index] == "way" else 0.6)
        return shapely.linestrings(points + distance * mitre)
