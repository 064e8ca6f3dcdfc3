"""Quasi-cyclic LDPC codes: those of 5G NR, and any other from its table of shifts."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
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
from ._declared import Struct
from ._decoding import Iterated, Outputs, count
from ._library import Error, Frozen, Handle, call, engine_named

__all__ = ["Code", "lifting_sizes"]

_WIDEST = 384  # a decoder of this lifting size has room for smaller blocks side by side


def lifting_sizes() -> list[int]:
    """NR's 51."""
    return [z for z in range(1, _WIDEST + 1) if call("ldpc_lifting_at_most", z) == z]


def _require_nr_lifting(lifting: int) -> None:
    nearest = {call(f"ldpc_lifting_at_{side}", lifting) for side in ("most", "least")} - {0}
    if nearest != {lifting}:
        sizes = " or ".join(str(size) for size in sorted(nearest))
        message = f"lifting is {lifting}, expected a size of NR, such as {sizes}"
        raise Error(message, "SOFTBIT_ERR_LDPC_LIFTING")


class Code(Frozen):
    """`Code(1, 384)` is NR's base graph 1 at Z = 384, and `Code(shifts, 81)` any other code.

    `shifts` has the graph's rows and columns, with -1 for no entry; its first `punctured` columns
    are not sent. `rows` uses only the first rows of an NR graph. `fillers` are known zeros after
    the message, which keep their places in the codeword. A message has `k` bits, a codeword
    `length`, and the soft output `soft_length`: the punctured columns, then the codeword.
    """

    def __init__(
        self,
        graph: int | ArrayLike,
        lifting: int,
        *,
        rows: int | None = None,
        fillers: int = 0,
        punctured: int = 0,
        engine: str = "auto",
    ) -> None:
        lifting = count("lifting", lifting)
        fields: dict[str, object] = {"fillers": fillers, "punctured": punctured}
        if np.ndim(graph) == 0:
            _require_nr_lifting(lifting)
            fields |= {"graph": graph, "rows": None if rows is None else count("rows", rows)}
        elif rows is not None:
            raise ValueError("all of a table's rows are used, so expected no `rows` with it")
        else:
            shifts = single("graph", integers("graph", graph, np.int16), None, None)
            fields |= {"shifts": shifts, "rows": shifts.shape[0], "columns": shifts.shape[1]}
        self._code = Struct("ldpc_code", lifting=lifting, **fields)
        sizes = [np.zeros((), np.uintp) for _ in range(3)]
        call("ldpc_code_sizes", *sizes, self._code)
        self.k, self.length, self.soft_length = (int(size) for size in sizes)
        self._engine = engine_named(engine)
        if not self._engine.is_ref:
            config = Struct("ldpc_config", isa=self._engine.isa)
            largest = Struct("ldpc_code", lifting=max(lifting, _WIDEST), **fields)
            self._encoder = Handle("ldpc_encoder", self._code, config)
            self._decoder = Handle("ldpc_decoder", largest, config)

    def encode(self, bits: ArrayLike) -> Bits:
        """From (..., k) to (..., length)."""
        data, batch, _ = packed("bits", bits, self.k)
        codewords = new_bits(batch, self.length)
        encoder = [] if self._engine.is_ref else [self._encoder]
        for i in each(batch):
            self._engine.call("ldpc_encode", *encoder, codewords[i], data[i], self._code)
        return unpacked(codewords, self.length)

    def decode(
        self,
        llr: ArrayLike,
        *,
        algorithm: str = "scaled",
        iterations: int = 10,
        stop: str = "never",
        soft: bool = False,
    ) -> Iterated:
        """From (..., length) to (..., k); `soft` is (..., soft_length).

        "scaled" is corrected min-sum, "maxlog" plain min-sum, and "logmap" sum-product. `stop` may
        be "parity", "crc24a", "crc24b" or "crc16". Short blocks decode much faster in batches.
        """
        form = Format(self._engine, llr)
        given = llr_array("llr", llr)
        batch = batch_of("llr", given, self.length)
        options = Struct(
            "ldpc_options",
            algorithm=algorithm,
            iterations=count("iterations", iterations),
            stop=stop,
        )
        given = form.blocks("llr", given, self.k, options)
        out = Outputs(form, batch, self.k, False, "ldpc_result")
        out.soft = form.new_llr(batch, self.soft_length) if soft else None
        if self._engine.is_ref:
            for i in each(batch):
                form.call("ldpc_decode", *out[i], given[i], self._code, options, None)
        else:
            blocks = math.prod(batch)
            form.call("ldpc_decode", self._decoder, *out[...], given, self._code, blocks, options)
        return out.iterated()
