"""Which kerb of a one-way street a pass was for.

Both are swept in the same direction, a few metres apart, which GPS cannot tell. But the plan comes
to each by its own way, so the streets before and after the pass often can.
"""

from collections import defaultdict
from collections.abc import Sequence

from pipeline.tracking.roads import Roads

_SLIP = 4
"""How many arcs the trace or the plan may have that the other lacks, and still be in step."""
_MARGIN = 2
_MOST_USES = 40


def planned_kerbs(roads: Roads, arcs: Sequence[int]) -> list[int | None]:
    """For each arc of a path, the kerb that the plan sweeps at that point of its route.

    It is -1 where the plan only drives there, and None where the path fits no one point best.
    """
    wanted = set(arcs)
    uses: dict[int, list[int]] = defaultdict(list)
    kerbs: list[int] = []
    for trip in roads.itineraries:
        for arc, kerb in trip:
            if arc in wanted:
                uses[arc].append(len(kerbs))
            kerbs.append(kerb)
        kerbs += [-1] * _SLIP
    options = [uses[arc] if len(uses[arc]) <= _MOST_USES else [] for arc in arcs]
    behind, ahead = _in_step(options, 1), _in_step(options[::-1], -1)[::-1]
    found: list[int | None] = []
    for before, after in zip(behind, ahead, strict=True):
        scores: dict[int, float] = defaultdict(float)
        for use in before:
            scores[kerbs[use]] = max(scores[kerbs[use]], before[use] + after[use])
        ranked = sorted(scores.values(), reverse=True)
        is_clear = ranked and ranked[0] >= _MARGIN + max([2, *ranked[1:]])
        found.append(max(scores, key=scores.__getitem__) if is_clear else None)
    return found


def _in_step(options: Sequence[Sequence[int]], way: int) -> list[dict[int, float]]:
    """For each arc and each of its places in the plan, how long the two have kept in step."""
    lengths: list[dict[int, float]] = []
    for uses in options:
        here = dict.fromkeys(uses, 1.0)
        for back, earlier in enumerate(reversed(lengths[-_SLIP:])):
            for other, length in earlier.items():
                for use in uses:
                    if 0 <= (skipped := way * (use - other) - 1) < _SLIP:
                        here[use] = max(here[use], length + 1 - (back + skipped) / 2)
        lengths.append(here)
    return lengths
