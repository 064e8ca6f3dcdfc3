"""Bit-true models of your own hardware, from an arithmetic file. docs/hardware.md defines them.

LLRs are floats in nats, or int16 or int8 in eighths of a nat, and positive for 0 whatever the
hardware's sign. Stages are int16 words, as the hardware holds them.
"""

from __future__ import annotations

import ctypes
import json
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import ldpc, turbo
from ._arrays import Array, Format, batch_of, complexes, numeric, single
from ._declared import Struct
from ._decoding import Iterated, Outputs, count
from ._library import Error, Frozen, Handle, call
from .qam import _constellation

__all__ = ["Decoder", "Demapper", "Hardware", "Stage"]

_MESSAGE_BYTES = 256


def _create(name: str, *arguments: Any, kind: str = "") -> Handle:
    """A refusal gets the library's own message, which names the key at fault."""
    message = np.zeros(_MESSAGE_BYTES, "S1")
    try:
        return Handle(name, message, *arguments, kind=kind)
    except Error as error:
        text = message.tobytes().partition(b"\0")[0].decode(errors="replace")
        raise Error(text, error.status) from None


def _plain(value: Any) -> Any:
    """NumPy's numbers and arrays, and ranges, as JSON takes them."""
    return numeric("a value", value, "iuf", "a name, a number or a list of numbers").tolist()


class Hardware(Frozen):
    """`Hardware("fpga.json")`, or the same from a dict, which may leave out format and version."""

    def __init__(self, arithmetic: str | os.PathLike[str] | Mapping[str, Any]) -> None:
        if isinstance(arithmetic, Mapping):
            keys = {"format": "softbit-arithmetic", "version": 1, **arithmetic}
            text = json.dumps(keys, default=_plain).encode()
        else:
            text = Path(arithmetic).read_bytes()
        if b"\0" in text:
            raise Error("found a zero byte, expected JSON in UTF-8", "SOFTBIT_ERR_ARITHMETIC_FILE")
        self._handle = _create("ref_hardware", np.frombuffer(text + b"\0", "S1"))


class Stage(NamedTuple):
    words: Array
    bits: int  # in a word
    step: float  # nats per unit; negative if a positive word means 1


class _Model(Frozen):
    def __init__(self, kind: str, hardware: Hardware, described: Struct) -> None:
        if not isinstance(hardware, Hardware):
            raise TypeError(f"hardware is a {type(hardware).__name__}, expected a Hardware")
        self._model = _create("ref_model", hardware._handle, described, kind=kind)

    def read(self, name: str) -> Stage:
        """A copy of one of the latest stages, in one dimension."""
        stage = Struct("ref_model_stage")
        with self._model.lock:
            call("ref_model_read", self._model, stage, np.frombuffer(f"{name}\0".encode(), "S1"))
            data = ctypes.string_at(stage["words"], 2 * stage["count"])
        return Stage(np.frombuffer(data, np.int16).copy(), stage["bits"], stage["step"])


class Decoder(_Model):
    """The hardware's decoder of a `turbo.Code` or an `ldpc.Code`."""

    def __init__(self, hardware: Hardware, code: turbo.Code | ldpc.Code) -> None:
        if not isinstance(code, (turbo.Code, ldpc.Code)):
            raise TypeError(f"code is a {type(code).__name__}, expected a turbo or an LDPC Code")
        super().__init__(
            "_turbo" if isinstance(code, turbo.Code) else "_ldpc", hardware, code._code
        )
        self.k, self.length = code.k, code.length
        self.soft_length = code.k if isinstance(code, turbo.Code) else code.soft_length

    def decode(
        self,
        llr: ArrayLike,
        *,
        iterations: int | None = None,
        stop: str = "never",
        soft: bool = False,
    ) -> Iterated:
        """From (..., length) to (..., k); `soft` is (..., soft_length), in nats.

        Eight blocks take as long as one.
        """
        form = Format("ref")
        given = form.llr("llr", llr)
        batch = batch_of("llr", given, self.length)
        most = None if iterations is None else count("iterations", iterations)
        options = Struct("ref_model_options", iterations=most, stop=stop)
        out = Outputs(form, batch, self.k, False)
        out.soft = form.new_llr(batch, self.soft_length) if soft else None
        call("ref_model_decode", self._model, *out[...], given, math.prod(batch), options)
        return out.iterated()

    def begin(self, llr: ArrayLike) -> None:
        """Starts one block, to run with `step` and look at with `read`."""
        given = single("llr", Format("ref").llr("llr", llr), self.length)
        call("ref_model_begin", self._model, given)

    def step(self) -> None:
        """A turbo code's next half-iteration, or an LDPC code's next iteration."""
        call("ref_model_step", self._model)


class Demapper(_Model):
    """The hardware's demapper, for a modulation as `qam.demap` takes it."""

    def __init__(self, hardware: Hardware, modulation: str | ArrayLike) -> None:
        constellation, self.bits_per_symbol = _constellation(modulation)
        super().__init__("_demapper", hardware, constellation)

    def demap(self, symbols: ArrayLike, noise_variance: float) -> Array:
        """From complex (..., n) to (..., n m): each LLR's word times its step, in nats."""
        given = complexes("symbols", symbols, np.complex128)
        batch = batch_of("symbols", given, None)
        llr = np.empty((*batch, given.shape[-1] * self.bits_per_symbol))
        for i in np.ndindex(*batch):
            call(
                "ref_model_demap",
                self._model,
                llr[i],
                given[i],
                given.shape[-1],
                noise_variance,
                None,
            )
        return llr
