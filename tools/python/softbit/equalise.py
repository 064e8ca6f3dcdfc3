"""From an OFDM grid to symbols: channel and noise estimation, combining, and SC-FDMA's weights.

Samples are complex at any scale, or int16 pairs that count as Q12. Estimates are unbiased, and go
into `qam.demap` with their variances.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Q12_ONE, Array, batch_of, each, integers, single, spread
from ._declared import Struct, dtype_of
from ._grids import Grids
from ._library import CI16

__all__ = ["combine", "estimate", "sc_fdma"]


def estimate(
    grid: ArrayLike,
    pilots: ArrayLike,
    symbols: Sequence[int],
    *,
    first_subcarriers: Sequence[int] | None = None,
    frequency_window: int = 0,
    frequency_terms: int = 0,
    time_window: int = 0,
    time_terms: int = 0,
    engine: str = "auto",
) -> tuple[Array, Array]:
    """The channels of a grid (..., symbols, subcarriers), and its noise variances (...).

    `pilots` has a row for each of `symbols`, of values of magnitude 1. They are evenly spaced over
    the subcarriers, from that row's entry of `first_subcarriers` on. A fit has 1 term for a mean, 2
    for a line and 3 for a parabola; 0 takes the default.
    """
    given = Grids(engine, 2**13, grid=grid)
    received, sent = given.arrays[0], Grids(engine, None, pilots=pilots).arrays[0]
    batch = batch_of("grid", received, None, None)
    count, subcarriers = received.shape[-2:]
    rows = single("symbols", integers("symbols", symbols, np.uint32), None)
    per_row = single("pilots", sent, len(rows), None).shape[1]
    if not 0 < per_row <= subcarriers or subcarriers % per_row:
        raise ValueError(f"pilots has {per_row} in a row, expected a divisor of {subcarriers}")
    parts = sent.reshape(-1).view(np.int16 if sent.dtype == CI16 else np.float64)
    sizes = np.hypot(*parts.reshape(-1, 2).T, dtype=float) / (Q12_ONE if sent.dtype == CI16 else 1)
    if (wrong := sizes[abs(sizes - 1) > 0.01]).size:
        raise ValueError(f"pilots has one of magnitude {wrong[0]:.3g}, expected 1")
    places = np.zeros(len(rows), dtype_of("softbit_pilot_place"))
    places["symbol"] = rows
    if first_subcarriers is not None:
        firsts = integers("first_subcarriers", first_subcarriers, np.uint32)
        places["first_subcarrier"] = single("first_subcarriers", firsts, len(rows))
    fields = {
        "subcarriers": subcarriers,
        "spacing": subcarriers // per_row,
        "max_pilot_symbols": len(rows),
        "frequency_window": frequency_window,
        "frequency_terms": frequency_terms,
        "time_window": time_window,
        "time_terms": time_terms,
    }
    channels, noise = given.new(*received.shape), given.new_variances(*batch)
    arguments = channels, noise, received, sent, places, len(rows), math.prod(batch), count
    chosen = given.form.engine
    if chosen.is_ref:
        chosen.call("estimate_channel", *arguments, Struct("estimator_config", **fields))
    else:
        estimator = chosen.workspace("estimator", "estimator_config", **fields)
        chosen.call("estimate_channel", estimator, *arguments)
    return given.out(channels, noise, given.gain)


def combine(
    samples: ArrayLike, channels: ArrayLike, noise_variances: ArrayLike, *, engine: str = "auto"
) -> tuple[Array, Array]:
    """One stream's estimates and variances (...), from `samples` (antennas, ...).

    `channels` has the same shape, for maximum-ratio combining. For LTE's transmit diversity it has
    one more axis in front, of 2 or 4 ports, and the code runs along the last axis.
    """
    given = Grids(engine, 2**14, samples=samples, channels=channels)
    received, paths = given.arrays
    if received.ndim < 2:
        raise ValueError(f"samples has the shape {received.shape}, expected (antennas, ..., n)")
    antennas, *shape = received.shape
    ports = len(paths) if paths.ndim > received.ndim else 1
    paths = spread("channels", paths, (ports,), *received.shape)
    noise = given.variances("noise_variances", noise_variances, (antennas,))
    estimates, variances = given.new(*shape), given.new_variances(*shape)
    size, count = estimates.size, shape[-1]
    for row, index in enumerate(each(tuple(shape[:-1]))):
        inputs = (array.reshape(-1)[row * count :] for array in (received, paths))
        given.form.call(
            "combine",
            estimates[index],
            variances[index],
            *inputs,
            noise,
            count,
            size,
            antennas,
            ports,
        )
    return given.out(estimates, variances)


def sc_fdma(
    estimates: ArrayLike, variances: ArrayLike, *, engine: str = "auto"
) -> tuple[Array, Array]:
    """Weights (..., subcarriers) for `fft.inverse`, and gives the variances of its outputs."""
    given = Grids(engine, None, estimates=estimates)
    values = given.arrays[0]
    symbols = math.prod(batch_of("estimates", values, None))
    before = given.variances("variances", variances, values.shape)
    weighted, after = given.new(*values.shape), given.new_variances(*values.shape)
    given.form.call("equalise_sc_fdma", weighted, after, values, before, values.shape[-1], symbols)
    return given.out(weighted, after)
