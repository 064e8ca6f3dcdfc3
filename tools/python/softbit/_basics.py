"""LLR formats and CRCs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Bits, Format, each, packed
from ._declared import choose

_CRC_BITS = {"crc24a": 24, "crc24b": 24, "crc16": 16}


def to_fixed(llr: ArrayLike, *, int8: bool = False, engine: str = "auto") -> Array:
    """To int16, or int8, in eighths of a nat. It rounds to nearest, and saturates symmetrically."""
    form = Format(engine)
    given = form.llr("llr", llr)
    if form.engine.is_ref:
        wide = np.empty(given.shape, np.int16)
        form.call("llr_from_nats", wide, given, given.size)
        return wide.clip(-127, 127).astype(np.int8) if int8 else wide
    if not int8:
        return given.copy() if isinstance(llr, np.ndarray) and llr.dtype == np.int16 else given
    narrow = np.empty(given.shape, np.int8)
    form.call("llr_to_int8", narrow, given, given.size)
    return narrow


def to_nats(llr: ArrayLike, *, engine: str = "auto") -> Array:
    """To floats in nats: the values that this engine sees when it is given `llr`."""
    form = Format(engine)
    return form.llr_out(form.llr("llr", llr))


def crc(bits: ArrayLike, kind: str, *, engine: str = "auto") -> Bits:
    """The bits to append for "crc24a", "crc24b" or "crc16". After its own CRC, a message's is 0."""
    form = Format(engine)
    length = _CRC_BITS[choose("kind", kind, list(_CRC_BITS))]
    data, batch, count = packed("bits", bits)
    values = np.zeros(batch, np.uint32)
    for i in each(batch):
        form.call("crc", values[i], data[i], count, kind)
    result: Bits = (values[..., np.newaxis] >> np.arange(length)[::-1] & 1).astype(np.uint8)
    return result
