"""The shared channels of 5G NR, DL-SCH and UL-SCH: the whole chain, and each step on its own."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Bits, Format, each, laid_out, new_bits, numeric, packed, unpacked
from ._declared import Struct, enum_names, integer
from ._decoding import count, field
from ._library import Error, call, engine_named
from ._transport import (
    Described,
    HarqBuffer,
    Reception,
    bits_to_bits,
    encoded,
    llr_blocks,
    llr_to_llr,
    sums_floats,
    transmitted,
)
from .lte import descramble, scramble

__all__ = [
    "CodeBlock",
    "Harq",
    "Received",
    "Transmission",
    "decode",
    "deinterleave",
    "demap_layers",
    "descramble",
    "desegment",
    "encode",
    "interleave",
    "map_layers",
    "rate_dematch",
    "rate_match",
    "receive",
    "scramble",
    "segment",
    "transmit",
]

_MAX_LAYERS = 4

# ---- The whole chain ----


class CodeBlock(NamedTuple):
    """How one code block is sent."""

    graph: int
    lifting: int  # Z
    sent_bits: int  # E
    rv: int = 0
    fillers: int = 0
    soft_buffer_bits: int = 0  # the limit on N_cb, or 0


@dataclass(frozen=True)
class Transmission:
    """One transmission of a transport block. `dataclasses.replace(first, rv=2)` makes the next."""

    tbs: int  # payload bits
    symbols: int  # on all layers together
    modulation: str
    code_rate: float  # the target rate of the first transmission
    rv: int = 0
    c_init: int = 0  # the scrambler's seed
    layers: int = 1
    soft_buffer_bits: int = 0  # the limit on N_cb, or 0

    def __post_init__(self) -> None:
        _described(self)

    @classmethod
    def granted(
        cls,
        resource_blocks: int,
        ofdm_symbols: int,
        dmrs_elements: int,
        mcs: int,
        *,
        mcs_table: str = "qam64",
        layers: int = 1,
        overhead_elements: int = 0,
        pi2_bpsk: bool = False,
        tb_scaling: int = 0,
        rv: int = 0,
        c_init: int = 0,
        soft_buffer_bits: int = 0,
    ) -> Transmission:
        """With the size, modulation and rate that TS 38.214 gives this allocation."""
        allocation = Struct(
            "nr_allocation",
            resource_blocks=resource_blocks,
            ofdm_symbols=ofdm_symbols,
            dmrs_elements=dmrs_elements,
            overhead_elements=overhead_elements,
            layers=layers,
            mcs_table=mcs_table,
            mcs=mcs,
            pi2_bpsk=int(pi2_bpsk),
            tb_scaling=tb_scaling,
        )
        found = Struct("nr_transmission")
        call("nr_transmission_get", found, allocation)
        names = {value: name for name, value in enum_names("softbit_modulation").items()}
        sizes = found["tbs"], found["symbols"], names[found["modulation"]], found["code_rate"]
        return cls(*sizes, rv, c_init, found["layers"], soft_buffer_bits)

    @property
    def sent_bits(self) -> int:
        """G."""
        return _described(self).sent_bits

    def code_blocks(self) -> list[CodeBlock]:
        described, block = _described(self), Struct("nr_code_block")
        found = []
        for index in range(_segmentation(self.tbs, self.code_rate)["code_blocks"]):
            call("nr_code_block_get", block, described, index)
            found.append(CodeBlock(*(block[key] for key in CodeBlock._fields)))
        return found


def _segmentation(tbs: int, code_rate: float) -> Struct:
    found = Struct("nr_segmentation")
    try:
        call("nr_segmentation_get", found, tbs, code_rate)
    except Error as error:
        if error.status != "SOFTBIT_ERR_NR_TBS":
            raise
        nearest = (call(f"nr_tbs_at_{side}", tbs, code_rate) for side in ("most", "least"))
        listed = " or ".join(str(size) for size in nearest if size)
        message = f"tbs is {tbs}, and at this code rate NR's nearest is {listed}"
        raise Error(message, error.status) from None
    return found


def _described(transmission: Transmission) -> Described:
    if not isinstance(transmission, Transmission):
        kind = type(transmission).__name__
        raise TypeError(f"transmission is a {kind}, expected a Transmission of nr")
    described = Described("nr_transmission", **asdict(transmission))
    _segmentation(described["tbs"], described["code_rate"])
    call("nr_transmission_check", described)
    return described


@dataclass(frozen=True, eq=False)
class Received:
    bits: Bits  # (..., tbs), right only if `crc_ok`
    crc_ok: Array  # (...)
    block_ok: Array  # (..., code blocks)
    iterations: Array  # (..., code blocks); 0 for one that was decoded earlier


class Harq(HarqBuffer):
    """What one HARQ process has received of its block. Success does not reset it.

    With `harq_bits=8` it takes half the memory.
    """

    _standard = "nr"


def encode(bits: ArrayLike, transmission: Transmission, *, engine: str = "auto") -> Bits:
    """From a payload (..., tbs) to its scrambled bits (..., sent_bits)."""
    return encoded(engine, bits, _described(transmission))


def transmit(
    bits: ArrayLike, transmission: Transmission, *, fixed: bool = False, engine: str = "auto"
) -> Array:
    """From a payload (..., tbs) to its symbols (..., symbols); in Q12 if `fixed`."""
    return transmitted(engine, bits, _described(transmission), fixed)


def _options(algorithm: str, iterations: int) -> Struct:
    return Struct("ldpc_options", algorithm=algorithm, iterations=count("iterations", iterations))


def _received(transmission: Transmission, bits: Bits, results: Array) -> Received:
    blocks = _segmentation(transmission.tbs, transmission.code_rate)["code_blocks"]
    per_block = (field(results, name)[..., :blocks] for name in ("block_ok", "iterations"))
    return Received(bits, field(results, "crc_ok"), *per_block)


def decode(
    llr: ArrayLike,
    transmission: Transmission,
    *,
    harq: Harq | None = None,
    algorithm: str = "scaled",
    iterations: int = 10,
    engine: str = "auto",
) -> Received:
    """From LLRs (..., sent_bits) to a checked payload. With a `harq`, it decodes the sum so far."""
    form, options = Format(engine), _options(algorithm, iterations)
    reception = Reception(form, _described(transmission), harq, options)
    return _received(transmission, *reception.from_llrs(llr))


def receive(
    symbols: ArrayLike,
    transmission: Transmission,
    noise_variance: ArrayLike,
    *,
    harq: Harq | None = None,
    algorithm: str = "scaled",
    iterations: int = 10,
    engine: str = "auto",
) -> Received:
    """The same from equalised symbols (..., symbols), with one noise variance for each block."""
    form, options = Format(engine, symbols), _options(algorithm, iterations)
    reception = Reception(form, _described(transmission), harq, options)
    return _received(transmission, *reception.from_symbols(symbols, noise_variance))


# ---- Its steps ----


def segment(bits: ArrayLike, code_rate: float, *, engine: str = "auto") -> Bits:
    """Adds the CRCs to a payload (..., tbs), and gives the messages (..., code blocks, K')."""
    chosen = engine_named(engine)
    data, batch, tbs = packed("bits", bits)
    sizes = _segmentation(tbs, code_rate)
    blocks = new_bits((*batch, sizes["code_blocks"]), sizes["block_bits"])
    for i in each(batch):
        chosen.call("nr_segment", blocks[i], data[i], tbs, code_rate)
    return unpacked(blocks, sizes["block_bits"])


def desegment(
    blocks: ArrayLike, tbs: int, code_rate: float, *, engine: str = "auto"
) -> tuple[Bits, Array]:
    """The payload, and whether its CRC holds, as it does for all zeros too."""
    chosen, sizes = engine_named(engine), _segmentation(tbs, code_rate)
    data = packed("blocks", blocks, sizes["block_bits"])[0]
    if data.shape[-2:-1] != (sizes["code_blocks"],):
        expected = f"(..., {sizes['code_blocks']}, {sizes['block_bits']})"
        raise ValueError(f"blocks has the shape {np.shape(blocks)}, expected {expected}")
    batch = data.shape[:-2]
    payloads, crc_ok = new_bits(batch, tbs), np.zeros(batch, bool)
    for i in each(batch):
        chosen.call("nr_desegment", payloads[i], crc_ok[i], data[i], tbs, code_rate)
    return unpacked(payloads, tbs), crc_ok[()]


def _code_block(block: CodeBlock) -> tuple[Struct, int]:
    """And N, the length of its codeword with all the rows."""
    described = Struct("nr_code_block", **CodeBlock(*block)._asdict())
    call("nr_code_get", Struct("ldpc_code"), described)
    return described, (66 if described["graph"] == 1 else 50) * described["lifting"]


def rate_match(codeword: ArrayLike, block: CodeBlock, *, engine: str = "auto") -> Bits:
    """From a codeword with all its rows (..., N) to the bits that are selected (..., sent_bits)."""
    described, length = _code_block(block)
    data, batch, _ = packed("codeword", codeword, length)
    return bits_to_bits(engine, "nr_rate_match", data, batch, described["sent_bits"], described)


def rate_dematch(llr: ArrayLike, block: CodeBlock, *, engine: str = "auto") -> Array:
    """The inverse, on LLRs. Repeats add up. Fillers, and bits that were not sent, get 0."""
    described, length = _code_block(block)
    if sums_floats(engine, llr):
        return laid_out(rate_dematch(llr, block, engine="ref"), np.float32)
    form, given = llr_blocks(engine, llr, described["sent_bits"])
    return llr_to_llr(form, "nr_combine", given, length, described)


def _symbols_in(what: str, length: int, modulation: str) -> int:
    width = Described("nr_transmission", symbols=1, modulation=modulation).sent_bits
    if not width or length % width:
        raise ValueError(f"{what} has {length} values a block, expected whole {modulation} symbols")
    return length // width


def interleave(bits: ArrayLike, modulation: str, *, engine: str = "auto") -> Bits:
    """The bit interleaver, on the bits of one code block (..., sent_bits)."""
    data, batch, length = packed("bits", bits)
    symbols = _symbols_in("bits", length, modulation)
    return bits_to_bits(engine, "nr_interleave", data, batch, length, symbols, modulation)


def deinterleave(llr: ArrayLike, modulation: str, *, engine: str = "auto") -> Array:
    """The inverse, on LLRs."""
    form, given = llr_blocks(engine, llr)
    symbols = _symbols_in("llr", given.shape[-1], modulation)
    return llr_to_llr(form, "nr_deinterleave", given, given.shape[-1], symbols, modulation)


def map_layers(symbols: ArrayLike, layers: int) -> Array:
    """From a codeword's complex symbols (..., n) to (..., layers, n / layers)."""
    given = numeric("symbols", symbols, "cf", "complex numbers")
    if not given.ndim or given.shape[-1] % integer("layers", layers, 1, _MAX_LAYERS):
        raise ValueError(f"symbols has the shape {given.shape}, expected a multiple of the layers")
    return given.reshape(*given.shape[:-1], -1, layers).swapaxes(-1, -2).copy()


def demap_layers(by_layer: ArrayLike) -> Array:
    """The inverse."""
    given = numeric("by_layer", by_layer, "cf", "complex numbers")
    if given.ndim < 2 or not 1 <= given.shape[-2] <= _MAX_LAYERS:
        raise ValueError(f"by_layer has the shape {given.shape}, expected (..., 1 to 4 layers, n)")
    return given.swapaxes(-1, -2).copy().reshape(*given.shape[:-2], -1)
