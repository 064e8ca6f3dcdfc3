"""Hard decisions on a convolutional code, for blocks and for endless streams."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Bits,
    Format,
    batch_of,
    each,
    is_fixed,
    laid_out,
    llr_array,
    new_bits,
    records,
    single,
    unpacked,
)
from ._declared import Struct
from ._decoding import count, field
from ._library import Frozen, Handle, call
from .convolutional import Code

__all__ = ["Decided", "Decoder", "Stream", "StreamState"]

_MAX_DELAY = 1200  # SOFTBIT_VITERBI_STREAM_MAX_DELAY
_NO_CRC = 0xFFFFFFFF  # SOFTBIT_VITERBI_NO_CRC


@dataclass(frozen=True, eq=False)
class Decided:
    """`bits` is (..., k). Each further field has one value per block."""

    bits: Bits
    received: Array  # the LLRs that are not 0
    errors: Array  # those whose sign contradicts the bits, encoded again
    crc_remainder: Array  # the mask that the CRC would need; -1 without `crc`, or for silence


class Decoder(Frozen):
    """For blocks of up to `max_k` bits, with the code's ends and engine."""

    def __init__(self, code: Code, *, max_k: int = 16384) -> None:
        self.code = code
        config = Struct("viterbi_config", isa=code._engine.isa, max_k=count("max_k", max_k))
        self._decoder = Handle("viterbi", code._code, config)

    def decode(self, llr: ArrayLike, *, crc: str | None = None) -> Decided:
        """From (..., length) to (..., k). `crc`, such as "crc16", is what each block ends in."""
        code = self.code
        form = Format(code._engine, llr)
        given = llr_array("llr", llr)
        batch, k = batch_of("llr", given, None), code._bits_in(given.shape)
        given = form.blocks("llr", given, k, Struct("conv_options"))
        options = Struct("viterbi_options", ends=code._ends, has_crc=int(bool(crc)), crc=crc)
        bits, results = new_bits(batch, k), records("viterbi_result", batch)
        if code._engine.is_ref:
            for i in each(batch):
                form.call("viterbi_decode", bits[i], results[i], given[i], code._code, k, options)
        else:
            sizes = np.full(results.size, k, np.uint32)
            call(
                "viterbi_decode_batch",
                self._decoder,
                bits,
                results,
                given,
                sizes,
                sizes.size,
                options,
            )
        remainders = results["crc_remainder"].astype(np.int64)
        return Decided(
            unpacked(bits, k),
            field(results, "received"),
            field(results, "errors"),
            np.where(remainders == _NO_CRC, -1, remainders)[()],
        )


@dataclass(frozen=True)
class StreamState:
    """The counts are from the stream's start. `errors` and `received` count only in lock."""

    delay: int
    locked: bool
    realignments: int
    bits: int
    locked_bits: int
    received: int
    errors: int


class Stream(Frozen):
    """A stream that may be joined anywhere, in any phase of QPSK.

    `puncturing` has a row for each generator, in which 1 is sent: ["101", "110"].
    """

    def __init__(self, code: Code, *, puncturing: Sequence[str] = ()) -> None:
        if code._engine.is_ref:
            raise ValueError(
                "the engine 'ref' has no stream; use a block with ends='unknown-start'"
            )
        rows = list(puncturing)
        period = len(rows[0]) if rows else 0
        is_binary = all(row and len(row) == period and not row.strip("01") for row in rows)
        if rows and not (is_binary and len(rows) == code._n):
            expected = f"{code._n} rows of 0 and 1, all of one length"
            raise ValueError(f"puncturing is {puncturing!r}, expected {expected}")
        self.code = code
        config = Struct(
            "viterbi_stream_config",
            isa=code._engine.isa,
            period=period,
            puncturing=[int(row[-32:], 2) for row in rows],
        )
        self._stream = Handle("viterbi_stream", code._code, config)

    def decode(self, llr: ArrayLike) -> Bits:
        """Takes the next values, with none for a punctured bit, and gives the bits now settled."""
        given = single("llr", llr_array("llr", llr), None)
        if is_fixed(given):
            return self._bits("decode", Format(self.code._engine).llr("llr", given), given.size)
        return self._bits("decode_float", laid_out(given, np.float32), given.size)

    def finish(self) -> Bits:
        """Gives the bits that were held back. The next value starts a new stream."""
        return self._bits("finish")

    def _bits(self, name: str, values: Array | None = None, size: int = 0) -> Bits:
        bits, written = new_bits((), size + _MAX_DELAY + 8), np.zeros((), np.uintp)
        given = () if values is None else (values, size)
        call(f"viterbi_stream_{name}", self._stream, bits, written, *given)
        return unpacked(bits, int(written))

    @property
    def state(self) -> StreamState:
        state = Struct("viterbi_stream_state")
        call("viterbi_stream_get_state", self._stream, state)
        counts = ["realignments", "bits", "locked_bits", "received", "errors"]
        return StreamState(
            int(state["delay"]), bool(state["locked"]), *(int(state[n]) for n in counts)
        )
