"""The control channels of 5G NR, from a payload to scrambled bits and back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Bits,
    batch_of,
    each,
    integers,
    llr_array,
    new_bits,
    packed,
    records,
    single,
    unpacked,
)
from ._declared import Struct, enum_names, integer
from ._library import Frozen, call, engine_named
from ._lists import Checked, decode_blocks, decoder_of, list_options, scaled

__all__ = ["Block", "Found", "search"]


class Block(Frozen):
    """The description of a "bch", "dci" or "uci" block: k payload bits, sent in `sent_bits`.

    For "bch", `c_init` is the cell identity, and `ssb_max` is required. UCI of 1 or 2 bits requires
    `bits_per_symbol`. With `c_init=None`, the bits of "dci" and "uci" are not scrambled.
    """

    def __init__(
        self,
        channel: str,
        k: int,
        sent_bits: int,
        *,
        c_init: int | None,
        rnti: int = 0,
        ssb_max: int = 0,
        ssb_index: int = 0,
        bits_per_symbol: int = 0,
        engine: str = "auto",
    ) -> None:
        self._block = Struct(
            "nr_control",
            channel=channel,
            payload_bits=k,
            sent_bits=sent_bits,
            c_init=c_init,
            unscrambled=c_init is None,
            rnti=rnti,
            ssb_max=ssb_max,
            ssb_index=ssb_index,
            bits_per_symbol=bits_per_symbol,
        )
        call("nr_control_check", self._block)
        if (
            c_init is None
            and self._block["channel"] == enum_names("softbit_nr_control_channel")["bch"]
        ):
            raise ValueError("c_init is None, expected the cell identity")
        self.k: int = self._block["payload_bits"]
        self.sent_bits: int = self._block["sent_bits"]
        self._engine = engine_named(engine)

    def encode(self, bits: ArrayLike) -> Bits:
        """From (..., k) to (..., sent_bits)."""
        data, batch, _ = packed("bits", bits, self.k)
        sent = new_bits(batch, self.sent_bits)
        for i in each(batch):
            self._engine.call("nr_control_encode", sent[i], data[i], self._block)
        return unpacked(sent, self.sent_bits)

    def decode(self, llr: ArrayLike, *, list_size: int = 8) -> Checked:
        """From (..., sent_bits), at any scale. Below 20 bits noise passes: look at `detection`."""
        given = llr_array("llr", llr)
        batch_of("llr", given, self.sent_bits)
        return decode_blocks(
            self._engine, "nr_control_decode", self._block, given, self.k, list_size
        )


@dataclass(frozen=True, eq=False)
class Found:
    """A DCI that has passed."""

    candidate: int  # its index among those given
    rnti: int
    bits: Bits
    detection: float


def search(
    candidates: Iterable[tuple[ArrayLike, int, int]],
    rntis: ArrayLike | None = None,
    *,
    list_size: int = 8,
    engine: str = "auto",
) -> list[Found]:
    """The blind search for DCI. A candidate is (llr, k, c_init).

    Without `rntis` any RNTI is accepted, and noise then passes now and again: look at `detection`.
    The references have no search.
    """
    chosen = engine_named(engine)
    if chosen.is_ref:
        raise ValueError('engine is "ref", which has no search: decode each Block instead')
    described = []
    for llr, k, c_init in candidates:
        given = single("llr", llr_array("llr", llr), None)
        seed = integer("c_init", c_init, 0, 2**31 - 1)
        block = Block("dci", k, given.size, c_init=seed)
        fields = {"payload_bits": block.k, "sent_bits": block.sent_bits, "c_init": seed}
        described.append(Struct("nr_dci_candidate", llr=scaled(chosen, given, block.k), **fields))
    table = records("nr_dci_candidate", (len(described),))
    for i, candidate in enumerate(described):
        table[i] = candidate.array
    masks = None if rntis is None else single("rntis", integers("rntis", rntis, np.uint16), None)
    results = records("nr_dci", table.shape)
    count, options = 0 if masks is None else masks.size, list_options(chosen, list_size)
    call("nr_dci_search", decoder_of(chosen), results, table, table.size, masks, count, options)
    return [
        Found(i, int(r["rnti"]), unpacked(r["payload"], d["payload_bits"]), float(r["detection"]))
        for i, (r, d) in enumerate(zip(results, described))
        if r["found"]
    ]
