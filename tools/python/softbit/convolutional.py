"""Convolutional codes of rate 1/n, feed-forward or recursive."""

from __future__ import annotations

import math
from collections.abc import Sequence

from numpy.typing import ArrayLike

from ._arrays import (
    Bits,
    Format,
    Shape,
    batch_of,
    each,
    llr_array,
    new_bits,
    packed,
    records,
    unpacked,
)
from ._declared import Struct, integer
from ._decoding import Decoded, Outputs, count
from ._library import Frozen, Handle, call, count_from, engine_named
from .trellis import Trellis

__all__ = ["Code"]

_INVERTED = 0x40000000  # SOFTBIT_CONV_INVERTED


class Code(Frozen):
    """Polynomials are written as the standards do: `Code([0o133, 0o171])`.

    A negative generator's bit is sent inverted. One that equals `feedback` is the systematic bit.
    `ends` is "terminated", "truncated", "tail-biting" or, for `viterbi.Decoder`, "unknown-start".
    The constraint length defaults to that of the longest polynomial.
    """

    def __init__(
        self,
        generators: Sequence[int],
        *,
        feedback: int = 0,
        constraint_length: int | None = None,
        ends: str = "terminated",
        warm_up: int | None = None,
        engine: str = "auto",
    ) -> None:
        signed = [
            integer("a generator", given, 1 - _INVERTED, _INVERTED - 1) for given in generators
        ]
        polynomials = [count("a generator", abs(generator)) for generator in signed]
        longest = max([integer("feedback", feedback, 0, 2**32 - 1), *polynomials]).bit_length()
        self.constraint_length = longest if constraint_length is None else constraint_length
        self._code = Struct(
            "conv_code",
            constraint_length=self.constraint_length,
            feedback=feedback,
            generators=[_INVERTED - g if g < 0 else g for g in signed],
        )
        self._n, self._ends, self._warm_up = len(polynomials), ends, warm_up
        self._tail = self.length(1) - self._n
        self._engine = engine_named(engine)
        config = Struct("conv_decoder_config", isa=self._engine.isa, warm_up=warm_up)
        self._decoder = None if self._engine.is_ref else Handle("conv_decoder", self._code, config)

    def length(self, k: int) -> int:
        """The bits in the codeword of k bits."""
        return count_from("conv_code_length", self._code, k, self._ends)

    def _bits_in(self, shape: Shape) -> int:
        k, rest = divmod(shape[-1] - self._tail, self._n)
        if rest or k < 1:
            raise ValueError(
                f"llr has the shape {shape}, expected (..., {self._n} k + {self._tail})"
            )
        return k

    def encode(self, bits: ArrayLike) -> Bits:
        """From (..., k) to (..., length): the n bits of step 0, then those of step 1."""
        data, batch, k = packed("bits", bits)
        length = self.length(k)
        codewords = new_bits(batch, length)
        for i in each(batch):
            self._engine.call("conv_encode", codewords[i], data[i], self._code, k, self._ends)
        return unpacked(codewords, length)

    def decode(self, llr: ArrayLike, *, algorithm: str = "maxlog", soft: bool = False) -> Decoded:
        """From (..., length) to (..., k). Short blocks decode much faster in batches."""
        form = Format(self._engine, llr)
        given = llr_array("llr", llr)
        batch, k = batch_of("llr", given, None), self._bits_in(given.shape)
        options = Struct("conv_options", algorithm=algorithm, ends=self._ends)
        given = form.blocks("llr", given, k, options)
        out = Outputs(form, batch, k, soft)
        if self._decoder:
            blocks = math.prod(batch)
            form.call("conv_decode", self._decoder, out.bits, out.soft, given, k, blocks, options)
        else:
            for i in each(batch):
                form.call("conv_decode", *out[i][:2], given[i], self._code, k, options)
        return out.decoded()

    def trellis(self) -> Trellis:
        """For priors, and for the LLRs of the code bits."""
        branches = records("branch", (1 << self._code["constraint_length"],))
        call("conv_trellis", Struct("trellis"), branches, self._code)
        columns = branches["from"], branches["to"], branches["input"], branches["code"]
        return Trellis(*columns, code_bits=self._n, warm_up=self._warm_up, engine=self._engine.name)
