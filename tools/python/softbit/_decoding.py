"""What the decoders share: their options and their result."""

from __future__ import annotations

from dataclasses import dataclass

from ._arrays import LLR_PER_NAT, Array, Bits, Format, Shape, new_bits, part, records, unpacked
from ._declared import Struct, integer, real, spelling
from ._library import Engine, Error


@dataclass(frozen=True, eq=False)
class Decoded:
    """`bits` is (..., k). So is `soft`, the posterior LLRs, if they were asked for."""

    __module__ = "softbit"

    bits: Bits
    soft: Array | None


@dataclass(frozen=True, eq=False)
class Iterated(Decoded):
    """The outcome of an iterative decoder. Each further field has one value per block."""

    __module__ = "softbit"

    iterations: Array
    stopped: Array  # the stop rule holds
    weakest: Array  # the smallest magnitude of a posterior, in nats; near 0, distrust the block


def count(what: str, value: int) -> int:
    """C would take 0 for its default."""
    return integer(what, value, 1, 2**32 - 1)


def scale_q15(scale: float | None) -> int | None:
    if scale is None:
        return None
    if not 0 < real("scale", scale) <= 1:
        raise ValueError(f"scale is {scale}, expected above 0 and at most 1")
    return min(max(round(scale * 32768), 1), 32767)


def turbo_options(algorithm: str, iterations: int, stop: str, scale: float | None) -> Struct:
    return Struct(
        "turbo_options",
        algorithm=algorithm,
        iterations=count("iterations", iterations),
        stop=stop,
        scale_q15=scale_q15(scale),
    )


def metric_width(engine: Engine, metric_bits: int, algorithm: str = "scaled") -> int:
    """For a decoder's configuration."""
    bits = integer("metric_bits", metric_bits, 0, 2**32 - 1)
    if bits not in (8, 16):
        raise ValueError(f"metric_bits is {bits}, expected 8 or 16")
    if bits == 8 and engine.is_ref:
        raise ValueError("metric_bits is 8, but the engine 'ref' works in floating point")
    if bits == 8 and spelling(algorithm) == "logmap":
        message = "metric_bits is 8, expected 16 with the algorithm 'logmap'"
        raise Error(message, "SOFTBIT_ERR_ALGORITHM")
    return bits


class Outputs:
    """The three buffers that a decoder fills, for a batch."""

    def __init__(
        self, form: Format, batch: Shape, k: int, soft: bool, result: str = "turbo_result"
    ) -> None:
        self.form, self.k = form, k
        self.bits = new_bits(batch, k)
        self.soft = form.new_llr(batch, k) if soft else None
        self.results = records(result, batch)

    def __getitem__(self, index: object) -> tuple[Array | None, ...]:
        return tuple(part(array, index) for array in (self.bits, self.soft, self.results))

    def decoded(self) -> Decoded:
        soft = None if self.soft is None else self.form.llr_out(self.soft)
        return Decoded(unpacked(self.bits, self.k), soft)

    def iterated(self) -> Iterated:
        return Iterated(
            **vars(self.decoded()),
            iterations=field(self.results, "iterations"),
            stopped=field(self.results, "stopped"),
            weakest=self.form.without_gain(field(self.results, "weakest_llr") / LLR_PER_NAT),
        )


def field(results: Array, name: str) -> Array:
    """A scalar for one block. Counts are signed, so that differences do not wrap."""
    values = results[name]
    copy: Array = values.astype(int if values.dtype.kind == "u" else values.dtype)[()]
    return copy
