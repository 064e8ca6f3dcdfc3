"""Polar codes with any frozen set. `softbit.nr_control` has those of 5G NR."""

from __future__ import annotations

from numpy.typing import ArrayLike

from ._arrays import Bits, batch_of, each, llr_array, new_bits, packed, unpacked
from ._declared import Struct, choose
from ._library import Frozen, call, count_from, engine_named
from ._lists import Checked, decode_blocks

__all__ = ["Code", "frozen_set"]

_MOST_LENGTH = 1024  # SOFTBIT_POLAR_MAX_LENGTH
_CRC_BITS = {"crc6": 6, "crc11": 11, "crc16": 16, "crc24c": 24}


def frozen_set(length: int, k: int) -> Bits:
    """1 for all but the k most reliable positions of NR's sequence. k includes the CRC."""
    frozen = new_bits((), _MOST_LENGTH)
    call("polar_frozen_set", frozen, length, k)
    return unpacked(frozen, length)


class Code(Frozen):
    """`frozen` has a 1 for each frozen position of u. There is no bit reversal.

    `crc` is "crc6", "crc11", "crc16" or "crc24c". It follows the `k` bits of the payload.
    """

    def __init__(self, frozen: ArrayLike, *, crc: str | None = None, engine: str = "auto") -> None:
        data, batch, self.length = packed("frozen", frozen)
        if batch:
            raise ValueError(f"frozen has the shape {(*batch, self.length)}, expected 1 dimension")
        crc_bits = 0 if crc is None else _CRC_BITS[choose("crc", crc, list(_CRC_BITS))]
        self._code = Struct("polar_code", length=self.length, frozen=data, crc_bits=crc_bits)
        self.k = count_from("polar_payload_bits", self._code)
        self._engine = engine_named(engine)

    def encode(self, bits: ArrayLike) -> Bits:
        """From (..., k) to (..., length)."""
        data, batch, _ = packed("bits", bits, self.k)
        codewords = new_bits(batch, self.length)
        for i in each(batch):
            self._engine.call("polar_encode", codewords[i], data[i], self._code)
        return unpacked(codewords, self.length)

    def decode(self, llr: ArrayLike, *, list_size: int = 8) -> Checked:
        """From (..., length), at any scale. A list of 1 is successive cancellation."""
        given = llr_array("llr", llr)
        batch_of("llr", given, self.length)
        return decode_blocks(self._engine, "polar_decode", self._code, given, self.k, list_size)
