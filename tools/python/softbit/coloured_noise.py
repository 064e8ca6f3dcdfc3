"""Turbo decoding in coloured Gaussian noise, by linear prediction inside the trellis."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import qam
from ._arrays import (
    Array,
    Format,
    batch_of,
    complexes,
    each,
    integers,
    new_bits,
    packed,
    single,
    unpacked,
)
from ._declared import Struct
from ._decoding import Iterated, Outputs, metric_width, turbo_options
from ._library import Frozen, Handle, engine_named

__all__ = ["Link", "NoiseModel", "design"]

_Q8_ONE = 256


class NoiseModel(NamedTuple):
    """w(n) is the sum of taps[l] w(n - 1 - l) and of white noise, with up to four taps."""

    noise_variance: float  # E|w|^2; for real noise, twice its variance
    taps: Sequence[complex] = ()


def _model_from(found: Struct) -> NoiseModel:
    return NoiseModel(found["noise_variance"], tuple(found["taps"][: found["order"]]))


def design(autocorrelation: ArrayLike, *, engine: str = "auto") -> NoiseModel:
    """The best predictor, from E[w(n) conj(w(n - lag))] at lags 0 to its order."""
    form, found = Format(engine), Struct("noise_model")
    lags = complexes("autocorrelation", autocorrelation, form.complex_type)
    if not single("autocorrelation", lags, None).size:
        raise ValueError("autocorrelation is empty, expected at least lag 0")
    form.call("noise_model_design", found, lags, lags.size - 1)
    return _model_from(found)


class Link(Frozen):
    """A rate-1/4 code with the k of its interleaver, on "bpsk-real", "bpsk" or "qpsk".

    The receiver predicts to this `order`, up to 4; 0 is the conventional decoder. Fixed-point
    samples are in Q8 here, since the noise may be far above the signal.
    """

    def __init__(
        self,
        interleaver: ArrayLike,
        order: int,
        *,
        modulation: str = "bpsk-real",
        metric_bits: int = 16,
        engine: str = "auto",
    ) -> None:
        permutation = single("interleaver", integers("interleaver", interleaver, np.uint32), None)
        self._engine, self._modulation, self.k = engine_named(engine), modulation, permutation.size
        self._metric_bits = metric_width(self._engine, metric_bits)
        self._config = Struct(
            "coloured_noise_config",
            isa=self._engine.isa,
            k=self.k,
            order=order,
            modulation=modulation,
            metric_bits=self._metric_bits,
            interleaver=permutation,
        )
        self._receiver = Handle("coloured_noise_receiver", self._config)
        self.symbols = 4 * self.k // qam.bits_per_symbol(modulation)

    def _frames(self, samples: ArrayLike) -> tuple[Format, Array]:
        form = Format(self._engine, samples, _Q8_ONE)
        given = form.samples("samples", samples)
        batch_of("samples", given, self.symbols)
        return form, given

    def transmit(self, bits: ArrayLike) -> Array:
        """From (..., k) to (..., symbols)."""
        data, batch, _ = packed("bits", bits, self.k)
        code = new_bits(batch, 4 * self.k)
        for i in each(batch):
            self._engine.call("coloured_noise_encode", code[i], data[i], self._config)
        return qam.modulate(unpacked(code, 4 * self.k), self._modulation, engine=self._engine.name)

    def estimate(self, samples: ArrayLike) -> NoiseModel:
        """The noise of one frame, to the receiver's order."""
        form, given = self._frames(samples)
        found = Struct("noise_model")
        single("samples", given, self.symbols)
        if self._engine.is_ref:
            form.call("coloured_noise_estimate", found, given, self._config)
        else:
            form.call("coloured_noise_estimate", self._receiver, found, given)
        return _model_from(found)

    def receive(
        self,
        samples: ArrayLike,
        model: NoiseModel | None = None,
        *,
        algorithm: str = "scaled",
        iterations: int = 8,
        stop: str = "never",
        scale: float | None = None,
        soft: bool = False,
    ) -> Iterated:
        """From (..., symbols) to (..., k). Without a model, each frame's is estimated."""
        form, given = self._frames(samples)
        noise = None
        if model is not None:
            variance, taps = model
            checked = single("taps", complexes("taps", taps, np.complex64), None)
            noise = Struct("noise_model", order=checked.size, noise_variance=variance, taps=checked)
        options = turbo_options(algorithm, iterations, stop, scale)
        metric_width(self._engine, self._metric_bits, algorithm)
        out = Outputs(form, given.shape[:-1], self.k, soft)
        for i in each(given.shape[:-1]):
            if self._engine.is_ref:
                form.call("coloured_noise_receive", *out[i], given[i], noise, self._config, options)
            else:
                form.call(
                    "coloured_noise_receive", self._receiver, *out[i], given[i], noise, options
                )
        return out.iterated()
