"""Turbo codes from any two recursive codes, and those of UMTS, CCSDS and LTE.

For LTE alone, `softbit.lte.turbo_decode` is faster.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Bits,
    Format,
    batch_of,
    each,
    integers,
    llr_array,
    new_bits,
    packed,
    single,
    unpacked,
)
from ._declared import Struct, enum_names
from ._decoding import Iterated, Outputs, metric_width, turbo_options
from ._library import Frozen, Handle, call, count_from, engine_named

__all__ = ["Code", "Constituent", "Steps"]


class Constituent(NamedTuple):
    """A recursive systematic code: LTE's is `Constituent(0o13, [0o15])`."""

    feedback: int
    parity: Sequence[int]
    tail: str = "own"  # or "none"; or, for the first, "interleaved"


def _table(what: str, values: ArrayLike | None) -> Array | None:
    return None if values is None else single(what, integers(what, values, np.uint32), None)


class Code(Frozen):
    """`Code(k, "umts")`, or `Code(k, [first, second], interleaver)`.

    The standards are "lte", "umts", "ccsds-1/2", "ccsds-1/3", "ccsds-1/4" and "ccsds-1/6".
    `puncturing` has a row for each bit of a step: "1,10,01" alternates two parities. In its place,
    `order` lists the codeword's bits as 8 step + 4 encoder + output.
    """

    def __init__(
        self,
        k: int,
        constituents: str | Sequence[Constituent],
        interleaver: ArrayLike | None = None,
        *,
        puncturing: str | None = None,
        order: ArrayLike | None = None,
        metric_bits: int = 16,
        engine: str = "auto",
    ) -> None:
        is_standard = isinstance(constituents, str)
        pair = [] if isinstance(constituents, str) else [Constituent(*c) for c in constituents]
        if not is_standard and len(pair) != 2:
            raise ValueError(f"there are {len(pair)} constituents, expected 2")
        structs = [Struct("turbo_constituent", **constituent._asdict()) for constituent in pair]
        if not isinstance(puncturing, (str, type(None))) or "\0" in (puncturing or ""):
            raise TypeError(f"puncturing is {puncturing!r}, expected text such as '1,10,01'")
        permutation, listed = _table("interleaver", interleaver), _table("order", order)
        self._code = Struct(
            "turbo_code",
            standard=constituents if is_standard else None,
            k=k,
            constituents=structs,
            interleaver=permutation,
            puncturing=None
            if puncturing is None
            else np.frombuffer(f"{puncturing}\0".encode(), "S1"),
            order=listed,
            order_length=None if listed is None else listed.size,
        )
        self.k: int = self._code["k"]
        if structs and permutation is not None:
            first = structs[0]
            joins = first["tail"] == enum_names("softbit_turbo_tail")["interleaved"]
            tail = first["feedback"].bit_length() - 1 if joins else 0
            single("interleaver", permutation, self.k + tail)
        self.length = count_from("turbo_code_length", self._code)
        self._engine = engine_named(engine)
        self._metric_bits = metric_width(self._engine, metric_bits)
        self._encoder = Handle("turbo_encoder", self._code)
        self._decoder = self._new_decoder()

    def _new_decoder(self) -> Handle:
        if self._engine.is_ref:
            return Handle("ref_turbo_decoder", self._code)
        config = Struct("turbo_decoder_config", isa=self._engine.isa, metric_bits=self._metric_bits)
        return Handle("turbo_decoder", self._code, config)

    def order(self) -> Array:
        """Which bit each of a codeword's is, as 8 step + 4 encoder + output."""
        order = np.zeros(self.length, np.uint32)
        call("turbo_code_order", order, self._code)
        return order

    def encode(self, bits: ArrayLike) -> Bits:
        """From (..., k) to (..., length)."""
        data, batch, _ = packed("bits", bits, self.k)
        codewords = new_bits(batch, self.length)
        for i in each(batch):
            if self._engine.is_ref:
                call("ref_turbo_encode", codewords[i], data[i], self._code)
            else:
                call("turbo_encode", self._encoder, codewords[i], data[i])
        return unpacked(codewords, self.length)

    def decode(
        self,
        llr: ArrayLike,
        *,
        algorithm: str = "scaled",
        iterations: int = 8,
        stop: str = "never",
        scale: float | None = None,
        soft: bool = False,
    ) -> Iterated:
        """From (..., length) to (..., k)."""
        form = Format(self._engine, llr)
        given = llr_array("llr", llr)
        batch = batch_of("llr", given, self.length)
        metric_width(self._engine, self._metric_bits, algorithm)
        options = turbo_options(algorithm, iterations, stop, scale)
        given = form.blocks("llr", given, self.k, options)
        out = Outputs(form, batch, self.k, soft)
        for i in each(batch):
            form.call("turbo_decode", self._decoder, *out[i], given[i], options, *form.ideal)
        return out.iterated()


def _described(code: Code) -> Struct:
    if not isinstance(code, Code):
        raise TypeError(f"code is a {type(code).__name__}, expected a turbo.Code")
    return code._code


class Steps(Frozen):
    """Decodes one block a half-iteration at a time, for a receiver that works in between."""

    def __init__(
        self,
        code: Code,
        llr: ArrayLike,
        *,
        algorithm: str = "scaled",
        iterations: int = 8,
        stop: str = "never",
        scale: float | None = None,
    ) -> None:
        _described(code)
        metric_width(code._engine, code._metric_bits, algorithm)
        self._code, self._decoder = code, code._new_decoder()
        self._form = Format(code._engine, llr)
        options = turbo_options(algorithm, iterations, stop, scale)
        given = single("llr", llr_array("llr", llr), code.length)
        given = self._form.blocks("llr", given, code.k, options)
        self._call("begin", given, options, *self._form.ideal)

    def _call(self, name: str, *arguments: object) -> None:
        self._form.call(f"turbo_{name}", self._decoder, *arguments)

    def _llr(self, what: str, values: ArrayLike, count: int) -> Array:
        return single(what, self._form.llr(what, values), count)

    def update(self, llr: ArrayLike) -> None:
        """Replaces the channel's LLRs. The extrinsics stay."""
        self._call("update", self._llr("llr", llr, self._code.length))

    def step(self, constituent: int) -> None:
        """Runs constituent decoder 0 or 1 on the other one's extrinsics."""
        self._call("step", constituent)

    def read(self) -> Iterated:
        """The outcome of the latest step, with its `soft`."""
        out = Outputs(self._form, (), self._code.k, soft=True)
        self._call("read", *out[...])
        return out.iterated()

    def read_codeword(self) -> tuple[Array, Array]:
        """The posterior and the extrinsic LLRs of every bit of the codeword."""
        posterior, extrinsic = self._form.new_llr((2,), self._code.length)
        self._call("read_codeword", posterior, extrinsic)
        return self._form.llr_out(posterior), self._form.llr_out(extrinsic)

    def read_extrinsic(self, constituent: int) -> Array:
        """What a constituent decoder last passed on, in the order of the block."""
        extrinsic = self._form.new_llr((), self._code.k)
        self._call("read_extrinsic", extrinsic, constituent)
        return self._form.llr_out(extrinsic)

    def write_extrinsic(self, constituent: int, extrinsic: ArrayLike) -> None:
        self._call("write_extrinsic", self._llr("extrinsic", extrinsic, self._code.k), constituent)
