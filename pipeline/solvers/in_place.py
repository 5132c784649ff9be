"""Kernels that work only in arrays that their caller made, and their random numbers."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from pipeline.solvers.compiled import kernel

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def in_place_kernel(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A kernel that makes no arrays, so Numba need not count references at every call."""
    compiled = kernel(function)
    cast(Any, compiled).targetoptions.update(_nrt=False, error_model="numpy")
    return compiled


def random_state(seed: int) -> NDArray[np.uint64]:
    """For `draw`. Each search has its own, so threads do not disturb one another."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64) | np.uint64(1)


@in_place_kernel
def draw(state: NDArray[np.uint64]) -> float:
    """Uniform between 0 and 1, both excluded, by Marsaglia's xorshift."""
    bits = state[0]
    bits ^= bits << np.uint64(13)
    bits ^= bits >> np.uint64(7)
    bits ^= bits << np.uint64(17)
    state[0] = bits
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) / 2.0**52
