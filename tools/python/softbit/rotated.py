"""Rotated constellations in block fading: y = diag(gains) V x + n."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Format, batch_of, each, integers, packed, single, spread
from ._declared import Struct
from ._decoding import Decoded, Outputs, count, metric_width
from ._library import Frozen, Handle, call, count_from, engine_named

__all__ = ["Link"]


class Link(Frozen):
    """A frame's 2 (k + constraint_length - 1) code bits must fill whole vectors.

    `rotation` is "dft", "full-diversity" or "none". `equaliser` is "dfe", "widely-linear" or
    "exact". `interleavers` has a permutation for each block.
    """

    def __init__(
        self,
        k: int,
        blocks: int,
        *,
        modulation: str = "qpsk",
        rotation: str = "dft",
        constraint_length: int = 3,
        interleavers: ArrayLike | None = None,
        equaliser: str = "dfe",
        metric_bits: int = 16,
        engine: str = "auto",
    ) -> None:
        self._engine = engine_named(engine)
        self.k, self.blocks = count("k", k), count("blocks", blocks)
        memory = count("constraint_length", constraint_length) - 1
        tables = None
        if interleavers is not None:
            tables = integers("interleavers", interleavers, np.uint32)
            single("interleavers", tables, self.blocks, 2 * (self.k + memory) // self.blocks)
        self._code = Struct(
            "rotated_code",
            k=self.k,
            blocks=self.blocks,
            modulation=modulation,
            rotation=rotation,
            constraint_length=memory + 1,
            interleavers=tables,
        )
        self.vectors = count_from("rotated_vectors", self._code)
        sending = Struct("rotated_transmitter_config", isa=self._engine.isa)
        self._transmitter = Handle("rotated_transmitter", self._code, sending)
        self._config = Struct(
            "rotated_receiver_config",
            isa=self._engine.isa,
            equaliser=equaliser,
            metric_bits=metric_width(self._engine, metric_bits),
        )
        self._receiver = Handle("rotated_receiver", self._code, self._config)

    def matrix(self) -> Array:
        """The rotation V."""
        matrix = np.zeros((self.blocks, self.blocks), np.complex128)
        call("ref_rotated_matrix", matrix, self._code)
        return matrix

    def transmit(self, bits: ArrayLike, *, fixed: bool = False) -> Array:
        """From (..., k) to (..., vectors, blocks); in Q12 if `fixed`."""
        form = Format.making(self._engine, fixed)
        data, batch, _ = packed("bits", bits, self.k)
        samples = form.new_samples(batch, self.vectors, self.blocks)
        for i in each(batch):
            if self._engine.is_ref:
                form.call("rotated_transmit", samples[i], data[i], self._code)
            else:
                form.call("rotated_transmit", self._transmitter, samples[i], data[i])
        return form.samples_out(samples)

    def receive(
        self,
        samples: ArrayLike,
        gains: ArrayLike,
        noise_variance: float,
        *,
        algorithm: str = "scaled",
        passes: int = 3,
        iterations: int = 10,
        feedback: str = "extrinsic",
        carry_over: bool = False,
        soft: bool = False,
    ) -> Decoded:
        """From (..., vectors, blocks) and gains (..., blocks) to (..., k).

        Frames run side by side, so up to 32 take no longer than one.
        """
        form = Format(self._engine, samples)
        given = form.samples("samples", samples)
        batch = batch_of("samples", given, self.vectors, self.blocks)
        fading = spread("gains", form.samples("gains", gains), batch, self.blocks)
        options = Struct(
            "rotated_options",
            algorithm=algorithm,
            passes=count("passes", passes),
            iterations=count("iterations", iterations),
            feedback=feedback,
            carry_over=bool(carry_over),
        )
        out = Outputs(form, batch, self.k, soft)
        if self._engine.is_ref:
            for i in each(batch):
                inputs = given[i], fading[i], self._code, noise_variance, self._config, options
                form.call("rotated_receive", *out[i][:2], *inputs)
        else:
            frames = given, fading, math.prod(batch), noise_variance, options
            form.call("rotated_receive", self._receiver, out.bits, out.soft, *frames)
        return out.decoded()
