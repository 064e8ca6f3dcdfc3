"""Iterative receivers around an LTE or NR transport block, and noise prediction for any decoder."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import doa, lte, mmse, nr, qam
from ._arrays import (
    Array,
    Bits,
    Format,
    Shape,
    batch_of,
    each,
    new_bits,
    records,
    single,
    spread,
    unpacked,
)
from ._declared import Struct, enum_names
from ._decoding import count, field, metric_width
from ._library import Frozen, Handle, engine_named
from .coloured_noise import _Q8_ONE, NoiseModel, _model_from

__all__ = ["Chain", "Received", "whiten"]


@dataclass(frozen=True, eq=False)
class Received:
    """`bits` is the payload, (..., tbs). The next three have one value per block."""

    bits: Bits
    crc_ok: Array
    passes: Array
    iterations: Array  # of all code blocks, in all passes
    extrinsic: Array | None = None  # of the sent bits, from `decode`
    direction: doa.Direction | None = None  # from `receive_doa`


def _whitener(form: Format, symbols: int) -> list[Handle]:
    """The reference takes none."""
    if form.engine.is_ref:
        return []
    return [form.engine.workspace("whitener", "whitener_config", max_symbols=max(symbols, 1))]


def whiten(
    samples: ArrayLike,
    modulation: str | ArrayLike,
    priors: ArrayLike | None = None,
    *,
    engine: str = "auto",
) -> tuple[Array, NoiseModel]:
    """The extrinsic LLRs of one frame in coloured noise, and the predictor that was fitted to it.

    `priors` are a decoder's extrinsics. Fixed-point samples are in Q8.
    """
    form = Format(engine, samples, _Q8_ONE)
    given = single("samples", form.samples("samples", samples), None)
    points, width = qam._constellation(modulation)
    llr, model = form.new_llr((), given.size * width), Struct("noise_model")
    known = None if priors is None else single("priors", form.llr("priors", priors), llr.size)
    form.call("whiten", *_whitener(form, given.size), llr, model, given, known, given.size, points)
    return form.llr_out(llr), _model_from(model)


class Chain(Frozen):
    """The decoder of one `lte.Transmission` or `nr.Transmission`, for a receiver's loop.

    `iterations` are those of one pass. `metric_bits` is for LTE, where it is 16 unless it is given.
    The arrays end before a sidelink transmission's guard.
    """

    def __init__(
        self,
        transmission: lte.Transmission | nr.Transmission,
        *,
        algorithm: str = "scaled",
        iterations: int = 8,
        passes: int = 4,
        metric_bits: int | None = None,
        engine: str = "auto",
    ) -> None:
        if isinstance(transmission, lte.Transmission):
            self._described = lte._described(transmission)
            is_sidelink = self._described["channel"] == enum_names("softbit_lte_channel")["sl-sch"]
            has_guard = is_sidelink and self._described["guard_symbol"]
            columns = self._described["interleaver_columns"] or 10
            unsent = transmission.symbols // columns if has_guard else 0
        elif isinstance(transmission, nr.Transmission):
            self._described, unsent = nr._described(transmission), 0
        else:
            name = type(transmission).__name__
            raise TypeError(f"transmission is a {name}, expected a Transmission of lte or nr")
        self._engine, self.tbs = engine_named(engine), transmission.tbs
        self.symbols = transmission.symbols - unsent
        self.sent_bits = self._described.sent_bits // transmission.symbols * self.symbols
        self._options = Struct(
            "chain_options",
            algorithm=algorithm,
            iterations=count("iterations", iterations),
            passes=count("passes", passes),
        )
        config = Struct(
            "chain_config",
            isa=self._engine.isa,
            standard=self._described.standard,
            max_tbs=self.tbs,
            max_bits=self._described.sent_bits,
            metric_bits=None if metric_bits is None else metric_width(self._engine, metric_bits),
        )
        self._chain = self._engine.create("chain", config)
        self.begin()

    def begin(self) -> None:
        """Starts the next block for `decode`, after one that failed. Receivers need no call."""
        self._engine.call(f"chain_begin_{self._described.standard}", self._chain, self._described)

    def _outputs(self, batch: Shape) -> tuple[Array, Array]:
        return new_bits(batch, self.tbs), records("chain_result", batch)

    def _received(self, payloads: Array, results: Array) -> tuple[Bits, Array, Array, Array]:
        crc_ok, passes, iterations = (field(results, n) for n in ("crc_ok", "passes", "iterations"))
        return unpacked(payloads, self.tbs), crc_ok, passes, iterations

    def decode(self, llr: ArrayLike) -> Received:
        """One pass over one block's true LLRs. Code blocks that have passed are not run again."""
        form = Format(self._engine, llr)
        given = single("llr", form.llr("llr", llr), self.sent_bits)
        (payload, result), extrinsic = self._outputs(()), form.new_llr((), self.sent_bits)
        form.call("chain_decode", self._chain, payload, extrinsic, result, given, self._options)
        return Received(*self._received(payload, result), extrinsic=form.llr_out(extrinsic))

    def receive_mimo(
        self, samples: ArrayLike, channels: ArrayLike, noise_variance: ArrayLike
    ) -> Received:
        """From (..., vectors, antennas) and (..., vectors, antennas, streams)."""
        form = Format(self._engine, samples)
        matrices, _, antennas, streams = mmse._channels(form, "channels", channels)
        vectors = -(-self.symbols // streams)
        given = form.samples("samples", samples)
        batch = batch_of("samples", given, vectors, antennas)
        matrices = spread("channels", matrices, batch, vectors, antennas, streams)
        noise = form.reals("noise_variance", noise_variance, batch)
        objects = self._chain, mmse._workspace(form, antennas, streams)
        payloads, results = self._outputs(batch)
        for i in each(batch):
            inputs = given[i], matrices[i], noise[i], self._options
            form.call("chain_receive_mimo", *objects, payloads[i], results[i], *inputs)
        return Received(*self._received(payloads, results))

    def receive_coloured(self, samples: ArrayLike) -> Received:
        """From (..., symbols) in noise of which nothing is known. Fixed-point samples are in Q8."""
        form = Format(self._engine, samples, _Q8_ONE)
        given = form.samples("samples", samples)
        batch = batch_of("samples", given, self.symbols)
        objects = self._chain, *_whitener(form, self.symbols)
        payloads, results = self._outputs(batch)
        for i in each(batch):
            arguments = payloads[i], results[i], given[i], self._options
            form.call("chain_receive_coloured", *objects, *arguments)
        return Received(*self._received(payloads, results))

    def receive_doa(
        self,
        finder: doa.Receiver,
        snapshots: ArrayLike,
        noise_variance: float | None = None,
        *,
        gain: complex | None = None,
    ) -> Received:
        """From (..., antennas, symbols). The noise variance and the gain are estimated if None."""
        if not isinstance(finder, doa.Receiver):
            raise TypeError(f"finder is a {type(finder).__name__}, expected a doa.Receiver")
        form = Format(self._engine, snapshots)
        given = form.samples("snapshots", snapshots)
        batch = batch_of("snapshots", given, finder.antennas, self.symbols)
        known = Struct(
            "doa_options",
            noise_variance=noise_variance,
            gain=None if gain is None else abs(gain),
            phase=None if gain is None else np.angle(gain),
        )
        (payloads, results), found = self._outputs(batch), records("doa_result", batch)
        for i in each(batch):
            outputs = payloads[i], results[i], found[i]
            inputs = given[i], finder.antennas, known, self._options
            form.call("chain_receive_doa", self._chain, finder._receiver, *outputs, *inputs)
        received = self._received(payloads, results)
        return Received(*received, direction=doa._direction(received[0], found))
