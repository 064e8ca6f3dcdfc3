"""What the users of the polar list decoder share."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ._arrays import Array, Bits, Format, each, new_bits, records, unpacked
from ._declared import Struct, integer
from ._library import Engine, Handle, call

_MOST_LIST = 32  # SOFTBIT_POLAR_MAX_LIST
_MOST_IDEAL_LIST = 4096  # SOFTBIT_REF_POLAR_MAX_LIST


@dataclass(frozen=True, eq=False)
class Checked:
    """`bits` is (..., k). Each further field has one value per block."""

    __module__ = "softbit"

    bits: Bits
    passed: Array  # the CRC holds, if there is one, and the block is not silence
    detection: Array  # noise reaches 1.39 (k + b) in at most one block of 2^b


def list_options(engine: Engine, list_size: int) -> Struct:
    most = _MOST_IDEAL_LIST if engine.is_ref else _MOST_LIST
    size = integer("list_size", list_size, 1, most)
    return Struct("polar_options", list=size, measure_detection=1)


def scaled(engine: Engine, llr: Array, k: int) -> Array:
    return Format(engine, llr).blocks("llr", llr, k)


def decoder_of(engine: Engine) -> Handle:
    return engine.workspace("polar_decoder", "polar_decoder_config", max_list=_MOST_LIST)


def decode_blocks(
    engine: Engine, name: str, code: Struct, llr: Array, k: int, list_size: int
) -> Checked:
    """Calls softbit_polar_decode() or its like. The caller has checked the length of `llr`."""
    options, batch = list_options(engine, list_size), llr.shape[:-1]
    given = scaled(engine, llr, k)
    bits, results = new_bits(batch, k), records("polar_result", batch)
    if engine.is_ref:
        for i in each(batch):
            engine.call(name, bits[i], results[i], given[i], code, options, "ideal")
    else:
        call(name, decoder_of(engine), bits, results, given, math.prod(batch), code, options)
    return Checked(unpacked(bits, k), results["passed"].copy(), results["detection"].copy())
