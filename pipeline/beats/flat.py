"""A partition problem as the flat arrays that compiled code reads."""

from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from pipeline.beats.goal import Goal
from pipeline.beats.problem import COMMUTE_WEIGHT, SHARING_IDLE, PartitionProblem
from pipeline.beats.shapes import DIRECTIONS, outlines, span_of
from pipeline.core.arrays import Floats, Ints
from pipeline.solvers.in_place import in_place_kernel

Records: TypeAlias = NDArray[Any]
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

UNIT = np.dtype(
    [
        ("first_link", "u4"),
        ("end_link", "u4"),
        ("first_side", "u4"),  # The unit and the other sides of its block
        ("end_side", "u4"),
        ("back", "f8"),  # As `Sides.returns`
        ("all_back", "f8"),
        ("area", "f8"),
        ("x", "f8"),
        ("y", "f8"),
    ]
)
LINK = np.dtype([("unit", "u8"), ("minutes", "f8")])


class FlatProblem(NamedTuple):
    """Record arrays keep it to a few fields, which are cheap to pass between kernels."""

    units: Records
    links: Records
    """Each unit's, nearest first."""
    times: Floats
    """By kind of sweeper and unit: the work, then the commute."""
    ranks: Ints
    """By unit and direction. A segment's outermost point is that of its highest-ranked unit."""
    ranked: Floats
    """By direction and rank: x, then y."""
    has_sides: bool
    by_distance: bool
    """Whether shapes are scored from their centre, and not by their hull."""
    scale: float
    """What a shape's score is divided by, or 0 for the segment's own area."""
    commute_weight: float
    sharing_idle: float


class Weights(NamedTuple):
    """What prices one beat. All but the last are a `Goal`'s."""

    shift: float
    per_beat: float
    shape: float
    idle: float
    short: float
    shortest: float
    uneven: float
    usual_minutes: float
    packing: float
    """Rewards the square of a beat's work, so that full beats drain those that are not."""


def weights_of(goal: Goal, packing: float = 0) -> Weights:
    """All floats, so that kernels have one signature."""
    return Weights._make(float(getattr(goal, name, packing)) for name in Weights._fields)


def flatten(problem: PartitionProblem) -> FlatProblem:
    """Units keep their numbers."""
    units = np.zeros(len(problem), UNIT)
    degrees = [len(own) for own in problem.links]
    units["end_link"] = np.cumsum(degrees)
    units["first_link"] = units["end_link"] - degrees
    blocks, returns = problem.sides or (np.arange(len(problem)), np.zeros(len(problem)))
    units["first_side"] = np.searchsorted(blocks, blocks)
    units["end_side"] = np.searchsorted(blocks, blocks, "right")
    units["back"], units["all_back"] = returns, np.bincount(blocks, returns)[blocks]
    units["area"] = problem.areas
    units["x"], units["y"] = problem.centres.real, problem.centres.imag
    links = [link for own in problem.links for link in sorted(own.items(), key=lambda k: k[::-1])]
    work = [problem.work(kind) for kind in range(len(problem.paces))]
    times = np.ascontiguousarray(np.stack([work, problem.commutes], axis=2), float)
    # A unit too long for any shift counts as a full one, or no partition could ever fit.
    times[0, times[0].sum(axis=1) > problem.sweepers.max_minutes] = problem.sweepers.max_minutes, 0
    points = outlines(problem)
    order = (points * DIRECTIONS.conj()).real.argsort(axis=0, kind="stable")
    ranked = np.take_along_axis(points, order, axis=0).T
    shape, span = problem.sweepers.shape, span_of(problem.sweepers)
    return FlatProblem(
        units=units,
        links=np.array(links, LINK),
        times=times,
        ranks=np.ascontiguousarray(order.argsort(axis=0), np.int32),
        ranked=np.ascontiguousarray(np.stack([ranked.real, ranked.imag], axis=2), float),
        has_sides=problem.sides is not None,
        by_distance=shape == "centre_distance",
        scale={"centre_distance": span, "hull_minus_area": span**2}.get(shape, 0.0),
        commute_weight=COMMUTE_WEIGHT,
        sharing_idle=SHARING_IDLE,
    )


def inlined_kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Compiled into its callers, which saves copying a `FlatProblem` at every call."""
    compiled = in_place_kernel(function)
    cast(Any, compiled).targetoptions.update(forceinline=True)
    return compiled
