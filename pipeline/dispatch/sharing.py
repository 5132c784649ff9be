"""Shares the blocks of one neighbourhood among the sweepers who have come.

Each keeps a core of at least half their own beat. All other blocks are prizes in a team
orienteering problem, on estimated minutes. True walks then trim and top up the answer.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from pipeline.core.arrays import Floats
from pipeline.core.search import Params, Recorder, Searched
from pipeline.solvers.prizes import Job, Visit, Worker, collect_prizes


class SharingParams(Params):
    """A toll is the share of a block's everyday priority that is lost when another takes it.

    Tolls keep beats from changing for a trifling gain.
    """

    iterations: int = Field(500, ge=0, description="Of the orienteering search.")
    toll_on_unattended: float = Field(0.15, ge=0, le=1, description="Its sweeper is away.")
    toll_on_colleagues: float = Field(0.3, ge=0, le=1, description="Its sweeper has come.")
    long_overdue_days: int = Field(2, ge=1, description="From then on, room is made for a block.")
    big_block_share: float = Field(0.4, gt=0, description="Of a shift. Such may break into a core.")
    helpers_tried: int = Field(5, ge=1, description="The nearest sweepers, for a block left out.")
    exchanges_tried: int = Field(30, ge=0, description="Where shifts are too full for all else.")


@dataclass(frozen=True)
class Hand:
    """A sweeper who is present. `minutes` gives the true length of their walk round some blocks."""

    own: Sequence[int]
    pace: float
    minutes: Callable[[Sequence[int]], float]


@dataclass(frozen=True)
class Neighbourhood:
    """Blocks are numbered from 0, and times are in minutes."""

    work: Floats
    gaps: Floats
    priority: Floats
    overdue: Floats
    hands: Sequence[Hand]
    shift: float

    def worth(self, shares: Sequence[Sequence[int]]) -> float:
        """Summed exactly, so that the same blocks in another order are never taken for a gain."""
        return math.fsum(self.priority[block] for share in shares for block in share)

    def left_out(self, shares: Sequence[Sequence[int]]) -> list[int]:
        """The most pressing first."""
        taken = {block for share in shares for block in share}
        left = [block for block in range(len(self.work)) if block not in taken]
        return sorted(left, key=lambda block: (-self.overdue[block], -self.priority[block]))

    def keeps_half(self, hand: Hand, blocks: Sequence[int]) -> bool:
        kept = sum(self.work[block] for block in blocks if block in hand.own)
        return bool(2 * kept >= self.work[list(hand.own)].sum())


def share_out(area: Neighbourhood, seed: int) -> list[list[int]]:
    """The shares of `search_shares`."""
    return search_shares(area, seed).result


def search_shares(
    area: Neighbourhood, seed: int, params: SharingParams | None = None
) -> Searched[list[list[int]]]:
    """Each hand's blocks. They are worth no less than everyone keeping to their own beat.

    The statistics follow the priority left unswept.
    """
    params, recorder = params or SharingParams(), Recorder()
    usual = [list(hand.own) for hand in area.hands]
    unattended = area.left_out(usual)
    recorder.record(area.worth([unattended]), 0)
    cores = [_core(area, hand, unattended) for hand in area.hands]
    chosen = zip(area.hands, cores, _orienteer(area, cores, unattended, seed, params), strict=True)
    shares = [
        _trim(area, hand, [*core, *more], core) or list(hand.own) for hand, core, more in chosen
    ]
    shares = _fill(area, _rescue(area, _drop_repeats(area, shares), params), params)
    if area.worth(shares) <= area.worth(usual):
        shares = _fill(area, _best_exchange(area, usual, params), params)
    recorder.record(area.worth([area.left_out(shares)]), params.iterations)
    return recorder.finish(shares)


def _core(area: Neighbourhood, hand: Hand, unattended: Sequence[int]) -> list[int]:
    """Overdue blocks first, then those that lie nearest to where help is needed."""
    reach = area.gaps[:, unattended].min(axis=1, initial=np.inf)
    core: list[int] = []
    for block in sorted(hand.own, key=lambda block: (-area.overdue[block], reach[block])):
        if not (core and area.keeps_half(hand, core)):
            core.append(block)
    return core


def _orienteer(
    area: Neighbourhood,
    cores: Sequence[list[int]],
    unattended: Sequence[int],
    seed: int,
    params: SharingParams,
) -> list[list[int]]:
    offered = area.left_out(cores)
    jobs = [Job((block,), area.priority[block], area.work[block]) for block in offered]
    tolls = area.priority / (1 + area.overdue) ** 2
    tolls *= np.where(
        np.isin(np.arange(len(tolls)), unattended),
        params.toll_on_unattended,
        params.toll_on_colleagues,
    )
    workers, usual = [], []
    for hand, core in zip(area.hands, cores, strict=True):
        # A block is joined to the one before or to the core, whichever is nearer.
        travel = np.minimum(area.gaps, area.gaps[core].min(axis=0))
        route, estimate = _nearest_first(travel, core[0], sorted({*hand.own} - {*core}))
        estimate += area.work[route].sum() / hand.pace
        # The whole beat is known to fit, whatever the estimates say.
        spare = max(area.shift - hand.minutes(core), min(estimate + 0.1, area.shift))
        foreign = {job: tolls[block] for job, block in enumerate(offered) if block not in hand.own}
        workers.append(Worker(core[0], None, spare, pace=hand.pace, tolls=foreign, travel=travel))
        usual.append([Visit(offered.index(block), block) for block in route])
    routes = collect_prizes(
        area.gaps, jobs, workers, iterations=params.iterations, seed=seed, start_from=usual
    )
    return [[visit.place for visit in route] for route in routes]


def _nearest_first(travel: Floats, start: int, blocks: list[int]) -> tuple[list[int], float]:
    route, total = [start], 0.0
    while blocks:
        nearest = blocks.pop(int(travel[route[-1], blocks].argmin()))
        total += travel[route[-1], nearest]
        route.append(nearest)
    return route[1:], total


def _trim(
    area: Neighbourhood, hand: Hand, blocks: list[int], fixed: Sequence[int], *, half: bool = True
) -> list[int] | None:
    """Drop the least pressing blocks until the true walk fits the shift; None if it never does."""
    while (excess := hand.minutes(blocks) - area.shift) > 0:
        loose = [
            block
            for block in blocks
            if block not in fixed
            and (not half or area.keeps_half(hand, [b for b in blocks if b != block]))
        ]
        if not loose:
            return None
        dropped = min(loose, key=lambda b: area.priority[b] / np.minimum(area.work[b], excess))
        blocks = [block for block in blocks if block != dropped]
    return blocks


def _drop_repeats(area: Neighbourhood, shares: list[list[int]]) -> list[list[int]]:
    """A hand who had to fall back on their whole beat takes its blocks back from the others."""
    while True:
        kept = {b for hand, s in zip(area.hands, shares, strict=True) for b in s if b in hand.own}
        for index, hand in enumerate(area.hands):
            rest = [block for block in shares[index] if block in hand.own or block not in kept]
            if rest != shares[index]:
                shares[index] = _trim(area, hand, rest, ()) or list(hand.own)
                break
        else:
            return shares


def _nearest_hands(area: Neighbourhood, shares: Sequence[list[int]], block: int) -> list[int]:
    gaps = [area.gaps[block, share].min() for share in shares]
    return sorted(range(len(shares)), key=gaps.__getitem__)


def _rescue(area: Neighbourhood, shares: list[list[int]], params: SharingParams) -> list[list[int]]:
    """Make room for long overdue blocks. Only one too big for any other way breaks into a core."""
    for block in area.left_out(shares):
        if area.overdue[block] < params.long_overdue_days:
            break
        is_big = area.work[block] > area.shift * params.big_block_share
        for half in (True, False) if is_big else (True,):
            options = []
            for index in _nearest_hands(area, shares, block)[: params.helpers_tried]:
                blocks = [*shares[index], block]
                fixed = [b for b in blocks if area.overdue[b] >= params.long_overdue_days]
                if trimmed := _trim(area, area.hands[index], blocks, fixed, half=half):
                    gain = area.worth([trimmed]) - area.worth([shares[index]])
                    options.append((gain, index, trimmed))
            if options:
                _, index, shares[index] = max(options)
                break
    return shares


def _best_exchange(
    area: Neighbourhood, shares: list[list[int]], params: SharingParams
) -> list[list[int]]:
    """Where shifts are too full for anything else, one sweeper swaps a block for a worthier one."""
    options, left_out = [], area.left_out(shares)
    for index, (hand, share) in enumerate(zip(area.hands, shares, strict=True)):
        spare = area.shift - hand.minutes(share)
        for given_up in share:
            rest = [block for block in share if block != given_up]
            for block in left_out if rest and area.keeps_half(hand, rest) else ():
                gain = area.priority[block] - area.priority[given_up]
                longer = (area.work[block] - area.work[given_up]) / hand.pace
                if gain > 0 and longer + area.gaps[block, rest].min() <= spare:
                    options.append((gain, index, [*rest, block]))
    for _, index, blocks in sorted(options, reverse=True)[: params.exchanges_tried]:
        if area.hands[index].minutes(blocks) <= area.shift:
            return [*shares[:index], blocks, *shares[index + 1 :]]
    return shares


def _fill(area: Neighbourhood, shares: list[list[int]], params: SharingParams) -> list[list[int]]:
    spare = [area.shift - hand.minutes(s) for hand, s in zip(area.hands, shares, strict=True)]
    for block in area.left_out(shares):
        roomy = [
            index
            for index in _nearest_hands(area, shares, block)
            if 0.85 * area.work[block] / area.hands[index].pace <= spare[index]
        ]
        roomy.sort(key=lambda index: block not in area.hands[index].own)
        for index in roomy[: params.helpers_tried]:
            if (left := area.shift - area.hands[index].minutes([*shares[index], block])) >= 0:
                shares[index], spare[index] = [*shares[index], block], left
                break
    return shares
