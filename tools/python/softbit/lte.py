"""The LTE turbo code and transport channel: the whole chain, and each step on its own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Bits,
    Format,
    batch_of,
    each,
    integer_format,
    laid_out,
    llr_array,
    new_bits,
    packed,
    unpacked,
)
from ._declared import Struct, dtype_of, enum_names, integer
from ._decoding import Iterated, Outputs, field, metric_width, turbo_options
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

__all__ = [
    "BLOCK_SIZES",
    "CodeBlock",
    "Harq",
    "Received",
    "Transmission",
    "conv_rate_dematch",
    "conv_rate_match",
    "decode",
    "deinterleave",
    "descramble",
    "desegment",
    "encode",
    "interleave",
    "rate_dematch",
    "rate_match",
    "receive",
    "receive_integer",
    "scramble",
    "segment",
    "transmit",
    "transport_block_size",
    "turbo_decode",
    "turbo_encode",
]

# ---- The turbo code ----

BLOCK_SIZES: tuple[int, ...] = (
    *range(40, 512, 8),
    *range(512, 1024, 16),
    *range(1024, 2048, 32),
    *range(2048, 6145, 64),
)
_CODE_BITS = tuple(3 * k + 12 for k in BLOCK_SIZES)
_MAX_SENT_BITS = 1 << 27


def _block_size(what: str, length: int, is_codeword: bool) -> int:
    """The K of a block, or of a codeword, of this length."""
    lengths = _CODE_BITS if is_codeword else BLOCK_SIZES
    if length in lengths:
        return BLOCK_SIZES[lengths.index(length)]
    nearest = [n for n in lengths if n < length][-1:] + [n for n in lengths if n > length][:1]
    message = f"{what} has {length} values a block, and LTE's nearest is "
    raise Error(message + " or ".join(map(str, nearest)), "SOFTBIT_ERR_BLOCK_SIZE")


def turbo_encode(bits: ArrayLike, *, engine: str = "auto") -> Bits:
    """From (..., K) to (..., 3 K + 12): d0, then d1, then d2."""
    data, batch, count = packed("bits", bits)
    k = _block_size("bits", count, is_codeword=False)
    return bits_to_bits(engine, "lte_turbo_encode", data, batch, 3 * k + 12, k)


def turbo_decode(
    llr: ArrayLike,
    *,
    algorithm: str = "scaled",
    iterations: int = 8,
    stop: str = "never",
    scale: float | None = None,
    soft: bool = False,
    metric_bits: int = 16,
    engine: str = "auto",
) -> Iterated:
    """From (..., 3 K + 12) to (..., K). A batch goes to the batch decoder, in one call."""
    form = Format(engine, llr)
    given = llr_array("llr", llr)
    batch = batch_of("llr", given, None)
    k = _block_size("llr", given.shape[-1], is_codeword=True)
    options = turbo_options(algorithm, iterations, stop, scale)
    given = form.blocks("llr", given, k, options)
    config, bits = "lte_turbo_decoder_config", metric_width(form.engine, metric_bits, algorithm)
    out = Outputs(form, batch, k, soft)
    if form.engine.is_ref:
        for i in each(batch):
            form.call("lte_turbo_decode", *out[i], given[i], k, options, None)
    elif batch:
        decoder = form.engine.workspace("lte_turbo_batch", config, metric_bits=bits)
        form.call("lte_turbo_batch_decode", decoder, *out[...], given, k, math.prod(batch), options)
    else:
        decoder = form.engine.workspace("lte_turbo_decoder", config, metric_bits=bits)
        form.call("lte_turbo_decode", decoder, *out[...], given, k, options)
    return out.iterated()


# ---- The whole chain ----


class CodeBlock(NamedTuple):
    """How one code block is sent."""

    k: int
    sent_bits: int  # E
    rv: int = 0
    fillers: int = 0
    soft_buffer_bits: int = 0  # the limit on N_cb, or 0


class _Usual(int):
    """A number of columns that was not stated, and so follows the channel."""


_UNSTATED = _Usual()
_UPLINK = enum_names("softbit_lte_channel")["ul-sch"]


@dataclass(frozen=True)
class Transmission:
    """One transmission of a transport block. `dataclasses.replace(first, rv=2)` makes the next."""

    tbs: int  # payload bits
    symbols: int
    modulation: str
    rv: int = 0
    c_init: int = 0  # the scrambler's seed
    channel: str = "dl-sch"  # or "sl-sch", "ul-sch", "npusch"
    layers: int = 1
    soft_buffer_bits: int = 0  # the limit on N_cb, or 0
    interleaver_columns: int = _UNSTATED  # 10 on the sidelink, and 12 on the uplink
    guard_symbol: bool = False  # the sidelink's last column is not sent
    tones: int = 0  # of NPUSCH: 1, 3, 6 or 12
    scrambler_offset: int = 0
    unscrambled: bool = False

    def __post_init__(self) -> None:
        if isinstance(self.interleaver_columns, _Usual):
            is_uplink = Struct("lte_transmission", channel=self.channel)["channel"] == _UPLINK
            object.__setattr__(self, "interleaver_columns", _Usual(12 if is_uplink else 10))
        _described(self)

    @property
    def sent_bits(self) -> int:
        """G."""
        return _described(self).sent_bits

    def code_blocks(self) -> list[CodeBlock]:
        described, block = _described(self), Struct("lte_code_block")
        found = []
        for index in range(len(_code_block_sizes(described["tbs"]))):
            call("lte_code_block_get", block, described, index)
            found.append(CodeBlock(*(block[key] for key in CodeBlock._fields)))
        return found


def _described(transmission: Transmission) -> Described:
    if not isinstance(transmission, Transmission):
        raise TypeError(f"transmission is a {type(transmission).__name__}, expected a Transmission")
    flags = {name: int(getattr(transmission, name)) for name in ("guard_symbol", "unscrambled")}
    fields = {**asdict(transmission), **flags}
    described = Described("lte_transmission", **fields)
    call("lte_transmission_check", described)
    return described


def transport_block_size(
    resources: int, mcs: int, *, mcs_table: str = "qam64", layers: int = 1
) -> tuple[int, str]:
    """The `tbs` and the modulation of TS 36.213, on so many resource blocks, or NPUSCH's units.

    The other tables are "qam256", "uplink", "single-tone" and "multi-tone".
    """
    allocation = Struct(
        "lte_allocation", mcs_table=mcs_table, mcs=mcs, resources=resources, layers=layers
    )
    tbs, modulation = np.zeros((), np.uint32), np.zeros((), dtype_of("softbit_modulation"))
    call("lte_tbs_get", tbs, modulation, allocation)
    names = {value: name for name, value in enum_names("softbit_modulation").items()}
    return int(tbs), call("modulation_name", names[int(modulation)]).decode()


@dataclass(frozen=True, eq=False)
class Received:
    bits: Bits  # (..., tbs), right only if `crc_ok`
    crc_ok: Array  # (...)
    block_ok: Array  # (..., code blocks)
    half_iterations: Array  # (..., code blocks); 0 for one that was decoded earlier


class Harq(HarqBuffer):
    """What one HARQ process has received of its block. Success does not reset it.

    With `harq_bits=8` it takes half the memory.
    """

    _standard = "lte"


def encode(bits: ArrayLike, transmission: Transmission, *, engine: str = "auto") -> Bits:
    """From a payload (..., tbs) to its scrambled bits (..., sent_bits)."""
    return encoded(engine, bits, _described(transmission))


def transmit(
    bits: ArrayLike, transmission: Transmission, *, fixed: bool = False, engine: str = "auto"
) -> Array:
    """From a payload (..., tbs) to its symbols (..., symbols); in Q12 if `fixed`."""
    return transmitted(engine, bits, _described(transmission), fixed)


def _received(transmission: Transmission, bits: Bits, results: Array) -> Received:
    blocks = len(_code_block_sizes(transmission.tbs))
    per_block = (field(results, name)[..., :blocks] for name in ("block_ok", "half_iterations"))
    return Received(bits, field(results, "crc_ok"), *per_block)


def _reception(
    form: Format,
    transmission: Transmission,
    harq: Harq | None,
    algorithm: str,
    iterations: int,
    scale: float | None,
    metric_bits: int,
    low_memory: bool,
) -> Reception:
    described = _described(transmission)
    options = turbo_options(algorithm, iterations, "never", scale)
    config = {"metric_bits": metric_width(form.engine, metric_bits, algorithm)}
    if low_memory:  # with `harq_bits` 8 it has sums of its own, so it takes any buffer or none
        config.update(low_memory=1, harq_bits=8)
    return Reception(form, described, harq, options, **config)


def decode(
    llr: ArrayLike,
    transmission: Transmission,
    *,
    harq: Harq | None = None,
    algorithm: str = "scaled",
    iterations: int = 8,
    scale: float | None = None,
    metric_bits: int = 16,
    low_memory: bool = False,
    engine: str = "auto",
) -> Received:
    """From LLRs (..., sent_bits) to a checked payload. With a `harq`, it decodes the sum so far.

    `low_memory` takes the decoder that firmware would, which gives the same bits.
    """
    form = Format(engine)
    reception = _reception(
        form, transmission, harq, algorithm, iterations, scale, metric_bits, low_memory
    )
    return _received(transmission, *reception.from_llrs(llr))


def receive(
    symbols: ArrayLike,
    transmission: Transmission,
    noise_variance: ArrayLike,
    *,
    harq: Harq | None = None,
    algorithm: str = "scaled",
    iterations: int = 8,
    scale: float | None = None,
    metric_bits: int = 16,
    low_memory: bool = False,
    engine: str = "auto",
) -> Received:
    """The same from equalised symbols (..., symbols), with one noise variance for each block."""
    form = Format(engine, symbols)
    reception = _reception(
        form, transmission, harq, algorithm, iterations, scale, metric_bits, low_memory
    )
    return _received(transmission, *reception.from_symbols(symbols, noise_variance))


def receive_integer(
    symbols: ArrayLike,
    transmission: Transmission,
    noise_variance: ArrayLike,
    *,
    harq: Harq | None = None,
    algorithm: str = "scaled",
    iterations: int = 8,
    scale: float | None = None,
    metric_bits: int = 16,
    low_memory: bool = False,
    engine: str = "auto",
) -> Received:
    """The same from Q12 symbols in integers alone. `noise_variance` broadcasts against them."""
    form = integer_format(engine, "symbols", symbols)
    reception = _reception(
        form, transmission, harq, algorithm, iterations, scale, metric_bits, low_memory
    )
    return _received(transmission, *reception.from_integers(symbols, noise_variance))


# ---- Its steps ----


def _code_block_sizes(tbs: int) -> list[int]:
    found = Struct("lte_segmentation")
    call("lte_segmentation_get", found, tbs)
    small: int = found["small_blocks"]
    return [found["small_k" if i < small else "large_k"] for i in range(found["code_blocks"])]


def segment(bits: ArrayLike, *, engine: str = "auto") -> list[Bits]:
    """Adds the CRCs and the fillers to a payload (..., tbs), and gives each code block (..., K)."""
    data, batch, tbs = packed("bits", bits)
    sizes = _code_block_sizes(tbs)
    blocks = bits_to_bits(engine, "lte_segment", data, batch, sum(sizes), tbs)
    return list(np.split(blocks, np.cumsum(sizes[:-1], dtype=int), axis=-1))


def desegment(blocks: Sequence[ArrayLike], tbs: int, *, engine: str = "auto") -> tuple[Bits, Array]:
    """The payload, and whether its CRC holds, as it does for all zeros too."""
    chosen = engine_named(engine)
    data, batch, _ = packed("blocks", np.concatenate(blocks, axis=-1), sum(_code_block_sizes(tbs)))
    payloads, crc_ok = new_bits(batch, tbs), np.zeros(batch, bool)
    for i in each(batch):
        chosen.call("lte_desegment", payloads[i], crc_ok[i], data[i], tbs)
    return unpacked(payloads, tbs), crc_ok[()]


def _code_block(block: CodeBlock) -> Struct:
    described = Struct("lte_code_block", **CodeBlock(*block)._asdict())
    _block_size("the code block", described["k"], is_codeword=False)
    return described


def rate_match(codeword: ArrayLike, block: CodeBlock, *, engine: str = "auto") -> Bits:
    """From a codeword (..., 3 K + 12) to the bits that are sent (..., sent_bits)."""
    described = _code_block(block)
    data, batch, _ = packed("codeword", codeword, 3 * described["k"] + 12)
    return bits_to_bits(engine, "lte_rate_match", data, batch, described["sent_bits"], described)


def rate_dematch(llr: ArrayLike, block: CodeBlock, *, engine: str = "auto") -> Array:
    """The inverse, on LLRs. Repeats add up, and a filler is a certain 0."""
    described = _code_block(block)
    may_repeat = described["sent_bits"] > 3 * described["k"] + 12 or described["soft_buffer_bits"]
    if may_repeat and sums_floats(engine, llr):
        return laid_out(rate_dematch(llr, block, engine="ref"), np.float32)
    form, given = llr_blocks(engine, llr, described["sent_bits"])
    buffers = form.new_llr(given.shape[:-1], 3 * described["k"] + 32)
    for i in each(given.shape[:-1]):
        form.call("lte_combine", buffers[i], given[i], described)
    return llr_to_llr(form, "lte_rate_dematch", buffers, 3 * described["k"] + 12, described)


def conv_rate_match(codeword: ArrayLike, sent_bits: int, *, engine: str = "auto") -> Bits:
    """From a tail-biting convolutional codeword (..., 3 k) to (..., sent_bits)."""
    data, batch, count = packed("codeword", codeword)
    if count % 3:
        raise ValueError(f"codeword has {count} bits a block, expected a multiple of 3")
    sent = integer("sent_bits", sent_bits, 0, _MAX_SENT_BITS)
    return bits_to_bits(engine, "lte_conv_rate_match", data, batch, sent, count // 3, sent)


def conv_rate_dematch(llr: ArrayLike, k: int, *, engine: str = "auto") -> Array:
    """The inverse, on LLRs. Repeats add up."""
    form, given = llr_blocks(engine, llr)
    count = 3 * integer("k", k, 1, _MAX_SENT_BITS)
    if given.shape[-1] > count and sums_floats(engine, llr):
        return laid_out(conv_rate_dematch(llr, k, engine="ref"), np.float32)
    return llr_to_llr(form, "lte_conv_rate_dematch", given, count, k, given.shape[-1])


def interleave(bits: ArrayLike, transmission: Transmission, *, engine: str = "auto") -> Bits:
    """The channel interleaver, on (..., sent_bits). On the downlink, a copy."""
    described = _described(transmission)
    data, batch, count = packed("bits", bits, described.sent_bits)
    return bits_to_bits(engine, "lte_interleave", data, batch, count, described)


def deinterleave(llr: ArrayLike, transmission: Transmission, *, engine: str = "auto") -> Array:
    """The inverse, on LLRs."""
    described = _described(transmission)
    form, given = llr_blocks(engine, llr, described.sent_bits)
    return llr_to_llr(form, "lte_deinterleave", given, described.sent_bits, described)


def scramble(bits: ArrayLike, c_init: int, *, offset: int = 0, engine: str = "auto") -> Bits:
    """Adds the Gold sequence, from c(offset) on, to each block."""
    data, batch, count = packed("bits", bits)
    return bits_to_bits(engine, "lte_scramble_from", data, batch, count, count, c_init, offset)


def descramble(llr: ArrayLike, c_init: int, *, offset: int = 0, engine: str = "auto") -> Array:
    """The inverse, on LLRs."""
    form, given = llr_blocks(engine, llr)
    count = given.shape[-1]
    return llr_to_llr(form, "lte_descramble_from", given, count, count, c_init, offset)
