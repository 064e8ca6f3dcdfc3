"""Permutations. `x[..., p]` interleaves by `p`, and `x[..., invert(p)]` undoes that."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, integers, single
from ._declared import integer
from ._library import call

__all__ = ["ccsds", "invert", "lte", "random", "umts"]

_MAX_SIZE = 1 << 26


def _made(name: str, k: int, *more: Any) -> Array:
    permutation = np.zeros(integer("k", k, 1, _MAX_SIZE), np.uint32)
    call(f"interleaver_{name}", permutation, permutation.size, *more)
    return permutation


def lte(k: int) -> Array:
    """For the 188 block sizes of LTE."""
    return _made("lte", k)


def umts(k: int) -> Array:
    """For k from 40 to 5114."""
    return _made("umts", k)


def ccsds(k: int) -> Array:
    """For k = 1784, 3568, 7136 and 8920."""
    return _made("ccsds", k)


def random(k: int, *, seed: int = 0, spread: int = 0) -> Array:
    """S-random if it has a spread. A seed gives the same one everywhere, and in every version."""
    return _made("s_random", k, spread, seed) if spread else _made("random", k, seed)


def invert(permutation: ArrayLike) -> Array:
    """Refuses what is no permutation."""
    given = single("permutation", integers("permutation", permutation, np.uint32), None)
    inverse = np.zeros_like(given)
    call("interleaver_invert", inverse, given, given.size)
    return inverse
