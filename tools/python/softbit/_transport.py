"""What the transport channels of LTE and NR share. `standard` is "lte" or "nr", as in C's names."""

from __future__ import annotations

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Bits,
    Format,
    Shape,
    batch_of,
    each,
    laid_out,
    llr_array,
    narrowed,
    new_bits,
    packed,
    records,
    refuse_nan,
    to_q24,
    unpacked,
)
from ._declared import Struct, enum_names
from ._decoding import turbo_options
from ._library import Frozen, Handle, engine_named

# ---- The whole chain ----


class Described(Struct):
    """A transmission that the library has accepted."""

    @property
    def standard(self) -> str:
        return self.name.removesuffix("_transmission")

    @property
    def sent_bits(self) -> int:
        pi2_bpsk = self["modulation"] == enum_names("softbit_modulation")["pi2-bpsk"]
        return int(self["symbols"] * (1 if pi2_bpsk else self["modulation"]))


class HarqBuffer(Frozen):
    _standard: ClassVar[str]

    def __init__(self, *, harq_bits: int = 16, engine: str = "auto") -> None:
        chosen = engine_named(engine)
        if harq_bits != 16 and (harq_bits != 8 or chosen.is_ref):
            raise ValueError(f"harq_bits is {harq_bits!r}, expected 16, or 8 except with 'ref'")
        fields = {"isa": chosen.isa, "harq_bits": harq_bits}
        config = [] if chosen.is_ref else [Struct(f"{self._standard}_config", **fields)]
        self._engine, self._harq = chosen, chosen.create(f"{self._standard}_harq", *config)

    def reset(self) -> None:
        """Forgets the block. Call it before each new one."""
        self._engine.call(f"{self._standard}_harq_reset", self._harq)


def _workspace(form: Format, standard: str, name: str, **fields: int) -> list[Handle]:
    """The references take none."""
    if form.engine.is_ref:
        return []
    return [form.engine.workspace(f"{standard}_{name}", f"{standard}_config", **fields)]


def encoded(engine: str, bits: ArrayLike, described: Described) -> Bits:
    form, standard = Format(engine), described.standard
    data, batch, _ = packed("bits", bits, described["tbs"])
    sent, encoder = new_bits(batch, described.sent_bits), _workspace(form, standard, "encoder")
    for i in each(batch):
        form.call(f"{standard}_encode_bits", *encoder, sent[i], data[i], described)
    return unpacked(sent, described.sent_bits)


def transmitted(engine: str, bits: ArrayLike, described: Described, fixed: bool) -> Array:
    form, standard = Format.making(engine, fixed), described.standard
    data, batch, _ = packed("bits", bits, described["tbs"])
    symbols = form.new_samples(batch, described["symbols"])
    encoder = _workspace(form, standard, "encoder")
    for i in each(batch):
        form.call(f"{standard}_encode", *encoder, symbols[i], data[i], described)
    return form.samples_out(symbols)


class Reception:
    """One call of a decoder. Its methods give the payloads, and C's results."""

    def __init__(
        self,
        form: Format,
        described: Described,
        harq: HarqBuffer | None,
        options: Struct,
        **config: int,
    ) -> None:
        standard = described.standard
        if harq is not None and not (isinstance(harq, HarqBuffer) and harq._standard == standard):
            raise TypeError(f"harq is a {type(harq).__name__}, expected a Harq of {standard}")
        self.form, self.described, self.harq, self.options = form, described, harq, options
        self.decoder = _workspace(form, standard, "decoder", **config)

    def from_llrs(self, llr: ArrayLike) -> tuple[Bits, Array]:
        form, count = self.form, self.described.sent_bits
        given = llr_array("llr", llr)
        batch_of("llr", given, count)
        if given.dtype.kind == "f" and not form.engine.is_ref:  # the library scales them as it sums
            refuse_nan("llr", given)
            rows = given.reshape(-1, count)
            floats = laid_out(rows, np.float32) if self.harq else narrowed(rows)[0]
            return self._decoded("decode_float", floats.reshape(given.shape))
        if self.harq:  # the transmissions that it adds up must share their unit
            return self._decoded("decode_llr", form.llr("llr", given))
        return self._decoded(
            "decode_llr", form.blocks("llr", given, self.described["tbs"], self.options)
        )

    def from_symbols(self, symbols: ArrayLike, noise_variance: ArrayLike) -> tuple[Bits, Array]:
        given = self.form.samples("symbols", symbols)
        batch = batch_of("symbols", given, self.described["symbols"])
        return self._decoded(
            "decode", given, self.form.reals("noise_variance", noise_variance, batch)
        )

    def from_integers(self, symbols: ArrayLike, noise_variance: ArrayLike) -> tuple[Bits, Array]:
        given = self.form.samples("symbols", symbols)
        unused = np.zeros(batch_of("symbols", given, self.described["symbols"]), np.uint32)
        variances = to_q24("noise_variance", noise_variance, given.shape)
        return self._decoded("decode_integer", given, unused, variances)

    def _decoded(self, name: str, *inputs: Array) -> tuple[Bits, Array]:
        """Each of `inputs` has the batch's axes. The first has one more."""
        batch, described = inputs[0].shape[:-1], self.described
        if self.harq and batch:
            raise ValueError(f"a Harq holds one block, but the batch has the shape {batch}")
        objects = *self.decoder, self.harq and self.harq._harq
        payloads = new_bits(batch, described["tbs"])
        results = records(f"{described.standard}_result", batch)
        for i in each(batch):
            arguments = payloads[i], results[i], *(array[i] for array in inputs), described
            self.form.call(f"{described.standard}_{name}", *objects, *arguments, self.options)
        return unpacked(payloads, described["tbs"]), results


# ---- Its steps ----


def bits_to_bits(
    engine: str, name: str, data: Array, batch: Shape, count: int, *more: object
) -> Bits:
    chosen, result = engine_named(engine), new_bits(batch, count)
    for i in each(batch):
        chosen.call(name, result[i], data[i], *more)
    return unpacked(result, count)


def llr_to_llr(form: Format, name: str, llr: Array, count: int, *more: object) -> Array:
    result = form.new_llr(llr.shape[:-1], count)
    for i in each(llr.shape[:-1]):
        form.call(name, result[i], llr[i], *more)
    return form.llr_out(result)


def llr_blocks(engine: str, llr: ArrayLike, count: int | None = None) -> tuple[Format, Array]:
    """Floats get a gain, which the result loses again, so that weak ones are not rounded away."""
    form, given = Format(engine, llr), llr_array("llr", llr)
    batch_of("llr", given, count)
    if form.engine.is_ref:
        return form, form.llr("llr", given)
    blind_to_scale = turbo_options("maxlog", 1, "never", None)
    return form, form.blocks("llr", given, given.shape[-1] // 3, blind_to_scale)


def sums_floats(engine: str, llr: ArrayLike) -> bool:
    """Repeated floats are summed as floats: the kernels might scale them, and lose their unit."""
    return not engine_named(engine).is_ref and llr_array("llr", llr).dtype.kind == "f"
