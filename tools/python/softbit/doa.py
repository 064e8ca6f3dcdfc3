"""Direction finding for one source of square QAM, inside a turbo decoder's loop."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from . import qam, turbo
from ._arrays import (
    Array,
    Bits,
    Format,
    batch_of,
    each,
    new_bits,
    part,
    positions_of,
    reals,
    records,
    spread,
    unpacked,
)
from ._declared import Struct
from ._decoding import count, field, metric_width
from ._library import Frozen, call, engine_named

__all__ = ["Direction", "Receiver"]


@dataclass(frozen=True, eq=False)
class Direction:
    """Each field but `bits` has one value per frame."""

    bits: Bits | None  # None without a code
    angle: Array
    variance: Array  # of the angle
    gain: Array
    phase: Array
    noise_variance: Array
    ambiguous: Array  # another direction in the sector looks the same
    alternative: Array  # that direction, or `angle`
    locked: Array  # the decoder agrees with the snapshots; otherwise distrust the bits
    iterations: Array
    stopped: Array


def _direction(bits: Bits | None, results: Array) -> Direction:
    found = {f.name: field(results, f.name) for f in fields(Direction) if f.name != "bits"}
    return Direction(bits, **found)


class Receiver(Frozen):
    """`max_snapshots` defaults to those of a codeword, and is required without a code.

    `sector` is the first and the last angle to search: by default the full turn, or for a line the
    half that faces +y.
    """

    def __init__(
        self,
        positions: ArrayLike,
        modulation: str,
        code: turbo.Code | None = None,
        *,
        max_snapshots: int | None = None,
        sector: tuple[float, float] | None = None,
        metric_bits: int = 16,
        engine: str = "auto",
    ) -> None:
        places = positions_of(positions)
        first, last = (None, None) if sector is None else sector
        self._engine, self.antennas, self.code = engine_named(engine), places.size, code
        self._config = Struct(
            "doa_receiver_config",
            metric_bits=metric_width(self._engine, metric_bits),
            isa=self._engine.isa,
            modulation=modulation,
            antennas=self.antennas,
            max_snapshots=max_snapshots,
            first_angle=first,
            last_angle=last,
            positions=places,
            code=None if code is None else turbo._described(code),
        )
        self._receiver = self._engine.create("doa_receiver", self._config)
        self._bits_per_symbol = qam.bits_per_symbol(modulation)

    def receive(
        self,
        snapshots: ArrayLike,
        noise_variance: float | None = None,
        *,
        estimator: str = "code-aided",
        priors: ArrayLike | None = None,
        gain: complex | None = None,
        algorithm: str = "scaled",
        iterations: int = 8,
        stop: str = "never",
    ) -> Direction:
        """From frames (..., antennas, n). The noise variance and the gain are estimated if None.

        `estimator` is "code-aided", "non-data-aided" or "data-aided", which takes `priors`.
        """
        form = Format(self._engine, snapshots)
        given = form.samples("snapshots", snapshots)
        batch = batch_of("snapshots", given, self.antennas, None)
        n = given.shape[-1]
        known = None
        if priors is not None:
            known = spread("priors", form.llr("priors", priors), batch, n * self._bits_per_symbol)
        options = Struct(
            "doa_options",
            estimator=estimator,
            algorithm=algorithm,
            iterations=count("iterations", iterations),
            stop=stop,
            noise_variance=noise_variance,
            gain=None if gain is None else abs(gain),
            phase=None if gain is None else np.angle(gain),
        )
        k = self.code.k if self.code else 0
        bits, results = new_bits(batch, k), records("doa_result", batch)
        for i in each(batch):
            inputs = given[i], part(known, i), self.antennas, n, options
            form.call("doa_receive", self._receiver, bits[i] if k else None, results[i], *inputs)
        return _direction(unpacked(bits, k) if k else None, results)

    def likelihood(self, angles: ArrayLike) -> tuple[Array, Array]:
        """The latest frame's log-likelihood, less that at its estimate, and its information."""
        given = reals("angles", angles, Format(self._engine).real_type)
        nats, information = np.zeros_like(given), np.zeros_like(given)
        self._engine.call("doa_likelihood", self._receiver, nats, information, given, given.size)
        return nats, information

    def bound(
        self, angle: float, snr: float, estimator: str, *, known_phase: bool = False
    ) -> float:
        """The Cramer-Rao bound, "data-aided" or "non-data-aided". `snr` is a ratio, per antenna."""
        variance = np.zeros(())
        options = Struct("doa_options", estimator=estimator, gain=float(known_phase))
        call("ref_doa_bound", variance, self._config, angle, snr, options)
        return float(variance)
