"""Linear MMSE detection with soft interference cancellation, for y = H x + n.

Estimates are unbiased, and their variances are 1 / SINR: both go into `qam.demap` as they are.
Priors are the means and variances of `qam.soft_map`.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Format,
    Shape,
    batch_of,
    from_q24,
    integer_format,
    single,
    spread,
    to_q24,
)
from ._declared import Struct, integer
from ._grids import Grids
from ._library import Frozen, Handle

__all__ = ["Filters", "detect", "detect_grid", "detect_integer", "solve", "solve_integer"]


def _channels(form: Format, what: str, values: ArrayLike) -> tuple[Array, Shape, int, int]:
    matrices = form.samples(what, values)
    batch = batch_of(what, matrices, None, None)
    rows, columns = (integer(f"a side of {what}", n, 1, 16) for n in matrices.shape[-2:])
    return matrices, batch, rows, columns


def _workspace(form: Format, antennas: int, streams: int) -> Handle:
    return form.engine.workspace("mmse", "mmse_config", antennas=antennas, streams=streams)


def detect(
    samples: ArrayLike,
    channels: ArrayLike,
    noise_variance: float,
    *,
    means: ArrayLike | None = None,
    variances: ArrayLike | None = None,
    engine: str = "auto",
) -> tuple[Array, Array]:
    """The estimates and their variances, (..., streams).

    `samples` is (..., antennas), `channels` is (..., antennas, streams), and the priors are
    (..., streams). Where many vectors share a channel, `Filters` is faster.
    """
    form = Format(engine, samples)
    matrices, _, antennas, streams = _channels(form, "channels", channels)
    vectors = form.samples("samples", samples)
    batch = batch_of("samples", vectors, antennas)
    estimates = form.new_samples(batch, streams)
    errors = np.zeros(estimates.shape, form.real_type)
    form.call(
        "mmse_detect",
        _workspace(form, antennas, streams),
        estimates,
        errors,
        vectors,
        spread("channels", matrices, batch, antennas, streams),
        None if means is None else spread("means", form.samples("means", means), batch, streams),
        None if variances is None else form.reals("variances", variances, estimates.shape),
        math.prod(batch),
        noise_variance,
    )
    return form.samples_out(estimates), errors


def detect_grid(
    samples: ArrayLike, channels: ArrayLike, noise_variances: ArrayLike, *, engine: str = "auto"
) -> tuple[Array, Array]:
    """The estimates and their variances (streams, ...), with a noise variance for each antenna.

    `samples` is an OFDM grid (antennas, ...), and `channels` is (streams, antennas, ...). Floats
    may have any scale, and are rounded to 16 bits.
    """
    given = Grids(engine, 2**14, samples=samples, channels=channels)
    received, paths = given.arrays
    streams = len(single("channels", paths, None, *received.shape))
    antennas, *shape = received.shape or (0,)
    sides = (integer("a side of channels", n, 1, 16) for n in (antennas, streams))
    workspace, count = _workspace(given.form, *sides), math.prod(shape)
    noise = given.variances("noise_variances", noise_variances, (antennas,))
    outputs = given.new(streams, *shape), given.new_variances(streams, *shape)
    given.form.call("mmse_detect_grid", workspace, *outputs, received, paths, noise, count, count)
    return given.out(*outputs)


class Filters(Frozen):
    """One filter for each of `channels` (..., antennas, streams), given the priors' variances."""

    def __init__(
        self,
        channels: ArrayLike,
        noise_variance: float,
        *,
        variances: ArrayLike | None = None,
        engine: str = "auto",
    ) -> None:
        self._form = form = Format(engine, channels)
        matrices, self._batch, self.antennas, self.streams = _channels(form, "channels", channels)
        count = math.prod(self._batch)
        config = Struct(
            "mmse_config",
            isa=form.engine.isa,
            antennas=self.antennas,
            streams=self.streams,
            max_filters=count,
        )
        self._mmse = form.engine.create("mmse", config)
        priors = None if variances is None else self._variances(variances)
        form.call("mmse_prepare", self._mmse, matrices, priors, count, noise_variance)

    def _variances(self, variances: ArrayLike) -> Array:
        return self._form.reals("variances", variances, (*self._batch, self.streams))

    def apply(self, samples: ArrayLike, *, means: ArrayLike | None = None) -> tuple[Array, Array]:
        """From (..., vectors, antennas) to estimates and variances, (..., vectors, streams)."""
        form, batch = self._form, self._batch
        given = form.samples("samples", samples)
        batch_of("samples", given, None, self.antennas)
        vectors = given.shape[-2]
        given = spread("samples", given, batch, vectors, self.antennas)
        priors = None
        if means is not None:
            priors = spread("means", form.samples("means", means), batch, vectors, self.streams)
        estimates = form.new_samples(batch, vectors, self.streams)
        errors = np.zeros(estimates.shape, form.real_type)
        form.call("mmse_apply", self._mmse, estimates, errors, given, priors, vectors)
        return form.samples_out(estimates), errors

    def restate(self, variances: ArrayLike) -> None:
        """Keeps the filters, but from now on states the variances that they give with these."""
        self._form.call("mmse_restate", self._mmse, self._variances(variances))


def _systems(form: Format, matrices: ArrayLike, right_sides: ArrayLike) -> tuple[Array, ...]:
    """Room for the solutions, and the two inputs."""
    given, batch, n, _ = _channels(form, "matrices", matrices)
    batch_of("matrices", given, n, n)
    sides = spread("right_sides", form.samples("right_sides", right_sides), batch, n)
    return form.new_samples(batch, n), given, sides


def solve(matrices: ArrayLike, right_sides: ArrayLike, *, engine: str = "auto") -> Array:
    """A x = b, for Hermitian positive-definite A (..., n, n) and b (..., n), with n up to 16."""
    form = Format(engine, matrices)
    solutions, *inputs = _systems(form, matrices, right_sides)
    n = solutions.shape[-1]
    form.call("mmse_solve", _workspace(form, n, n), solutions, *inputs, solutions.size // n)
    return form.samples_out(solutions)


def detect_integer(
    samples: ArrayLike, channels: ArrayLike, noise_variance: float, *, engine: str = "auto"
) -> tuple[Array, Array]:
    """As `detect` on Q12 values, in integers alone: for up to 8 antennas and 4 streams.

    The variances are whole multiples of 2^-24, or infinite, so they go on to `qam.demap_integer`
    or `lte.receive_integer` unchanged.
    """
    form = integer_format(engine, "samples", samples)
    matrices, _, antennas, streams = _channels(form, "channels", channels)
    vectors = form.samples("samples", samples)
    batch = batch_of("samples", vectors, antennas)
    estimates = form.new_samples(batch, streams)
    errors = np.zeros(estimates.shape, np.uint32)
    inputs = vectors, spread("channels", matrices, batch, antennas, streams), math.prod(batch)
    noise = int(to_q24("noise_variance", noise_variance, ()))
    form.call("mmse_detect_integer", estimates, errors, *inputs, antennas, streams, noise)
    return form.samples_out(estimates), from_q24(errors)


def solve_integer(matrices: ArrayLike, right_sides: ArrayLike, *, engine: str = "auto") -> Array:
    """As `solve` on Q12 values, in integers alone: for n up to 4."""
    form = integer_format(engine, "matrices", matrices)
    solutions, *inputs = _systems(form, matrices, right_sides)
    n = solutions.shape[-1]
    form.call("mmse_solve_integer", solutions, *inputs, solutions.size // n, n)
    return form.samples_out(solutions)
