"""Mappers, soft mappers, demappers and a noise estimator.

A modulation is "bpsk", "bpsk-real", "pi2bpsk", "qpsk", "16qam", "64qam", "256qam" or "1024qam", or
an array of 2 to 256 points, indexed by label. A variance is that of the complex value, E|n|^2.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Format,
    batch_of,
    broadcast,
    complexes,
    each,
    integer_format,
    packed,
    reals,
    single,
    spread,
    to_q24,
)
from ._basics import to_fixed
from ._declared import Struct, integer
from ._library import call

__all__ = ["bits_per_symbol", "demap", "demap_integer", "estimate_noise", "modulate", "soft_map"]


def _constellation(modulation: str | ArrayLike) -> tuple[Struct, int]:
    """With its bits per symbol."""
    if isinstance(modulation, str):
        found = Struct("constellation", modulation=modulation)
    else:
        points = single("modulation", complexes("modulation", modulation, np.complex64), None)
        found = Struct(
            "constellation", modulation="table", point_count=points.size, points=points.copy()
        )
    bits: int = call("bits_per_symbol", found)
    if not bits:  # the mapper says why
        Format("auto").call("map", np.zeros(1, np.complex64), np.zeros(2, np.uint8), 1, found)
    return found, bits


def _symbols_in(what: str, bits: int, per_symbol: int) -> int:
    if bits % per_symbol:
        raise ValueError(f"{what} has {bits} values a block, expected a multiple of {per_symbol}")
    return bits // per_symbol


def bits_per_symbol(modulation: str | ArrayLike) -> int:
    return _constellation(modulation)[1]


def modulate(
    bits: ArrayLike, modulation: str | ArrayLike, *, fixed: bool = False, engine: str = "auto"
) -> Array:
    """From bits (..., n m) to symbols (..., n); in Q12 if `fixed`."""
    form = Format.making(engine, fixed)
    constellation, per_symbol = _constellation(modulation)
    data, batch, count = packed("bits", bits)
    symbols = form.new_samples(batch, _symbols_in("bits", count, per_symbol))
    for i in each(batch):
        form.call("map", symbols[i], data[i], symbols.shape[-1], constellation)
    return form.samples_out(symbols)


def soft_map(
    llr: ArrayLike, modulation: str | ArrayLike, *, engine: str = "auto"
) -> tuple[Array, Array]:
    """From LLRs (..., n m) to each symbol's mean and variance, both (..., n)."""
    form = Format(engine, llr)
    constellation, per_symbol = _constellation(modulation)
    given = form.llr("llr", llr)
    batch = batch_of("llr", given, None)
    means = form.new_samples(batch, _symbols_in("llr", given.shape[-1], per_symbol))
    variances = np.zeros(means.shape, form.real_type)
    form.call("soft_map", means, variances, given, means.size, constellation)
    return form.samples_out(means), variances


def demap(
    symbols: ArrayLike,
    modulation: str | ArrayLike,
    noise_variance: ArrayLike,
    *,
    gains: ArrayLike | None = None,
    priors: ArrayLike | None = None,
    algorithm: str = "maxlog",
    int8: bool = False,
    engine: str = "auto",
) -> Array:
    """From y = gains x + n (..., n) to LLRs (..., n m), which are extrinsic if there are priors.

    `noise_variance` and `gains` broadcast against the symbols. Float LLRs are whole eighths of a
    nat only with one variance, no gains, and an SNR of -6 dB or more.
    """
    form = Format(engine, symbols)
    constellation, per_symbol = _constellation(modulation)
    received = form.samples("symbols", symbols)
    batch = batch_of("symbols", received, None)
    llr = form.new_llr(batch, received.shape[-1] * per_symbol)

    energy = 1 if isinstance(modulation, str) else np.mean(np.abs(modulation) ** 2)
    may_be_weak = (
        np.ndim(noise_variance) or reals("noise_variance", noise_variance, float) > 4 * energy
    )
    given = {}
    if np.ndim(noise_variance):
        given["variances"] = form.reals("noise_variance", noise_variance, received.shape)
        noise_variance = 0.0
    if gains is not None:
        key = "gains" if form.engine.is_ref else "gains_ci16" if form.fixed else "gains_cf32"
        given[key] = broadcast("gains", form.samples("gains", gains), received.shape)
    if priors is not None:
        given["priors"] = spread("priors", form.llr("priors", priors), batch, llr.shape[-1])
    options = Struct(form.engine.twin("demap_options"), algorithm=algorithm, **given)

    inputs = received, received.size, constellation, noise_variance, options
    if int8 and not form.engine.is_ref:
        narrow = np.zeros(llr.shape, np.int8)
        form.call(f"demap_{'ci16' if form.fixed else 'cf32'}_to_int8", narrow, *inputs)
        return narrow
    if (gains is not None or may_be_weak) and not (form.fixed or form.engine.is_ref):
        nats = np.zeros(llr.shape, np.float32)
        form.call("demap_cf32_to_float", nats, *inputs)
        return nats
    form.call("demap", llr, *inputs)
    return to_fixed(llr, int8=True, engine=engine) if int8 else form.llr_out(llr)


def demap_integer(
    symbols: ArrayLike, modulation: str, noise_variance: ArrayLike, *, engine: str = "auto"
) -> Array:
    """Max-Log on Q12 symbols in integers alone, for "qpsk" to "1024qam".

    `noise_variance` broadcasts against the symbols, and is rounded to a multiple of 2^-24.
    """
    form = integer_format(engine, "symbols", symbols)
    received = form.samples("symbols", symbols)
    batch = batch_of("symbols", received, None)
    llr = form.new_llr(batch, received.shape[-1] * bits_per_symbol(modulation))
    variances = to_q24("noise_variance", noise_variance, received.shape)
    form.call("demap_integer", llr, received, received.size, modulation, 0, variances)
    return llr


def estimate_noise(
    symbols: ArrayLike,
    modulation: str | ArrayLike,
    *,
    window: int | None = None,
    engine: str = "auto",
) -> Array:
    """The noise variance of each block of equalised symbols, without knowing their bits.

    With a `window` it follows noise that changes: the result has a variance for each symbol, from
    its own stretch of about that many.
    """
    form = Format(engine, symbols)
    constellation, _ = _constellation(modulation)
    received = form.samples("symbols", symbols)
    batch, count = batch_of("symbols", received, None), received.shape[-1]
    parts = 1 if window is None else max(count // integer("window", window, 1, 2**62), 1)
    edges = np.arange(parts + 1) * count // parts
    variances = np.zeros((*batch, parts), form.real_type)
    for i in each(batch):
        for part, (start, end) in enumerate(zip(edges.tolist(), edges[1:].tolist())):
            own = variances[i][part, ...], received[i][start:end]
            form.call("estimate_noise", *own, end - start, constellation)
    result: Array = (
        variances[..., 0][()] if window is None else np.repeat(variances, np.diff(edges), axis=-1)
    )
    return result
