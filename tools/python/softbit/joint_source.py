"""Joint source and channel decoding: variable-length codewords in an LTE turbo block, on QAM."""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Bits,
    Format,
    batch_of,
    each,
    integers,
    new_bits,
    packed,
    records,
    single,
    unpacked,
)
from ._declared import Struct, integer
from ._decoding import Iterated, Outputs, count, metric_width
from ._library import Frozen, Handle, call, count_from, engine_named

__all__ = ["Link", "SourceCode", "levenshtein"]

_MAX_WORD_BITS = 32


def _symbols(what: str, symbols: ArrayLike) -> Array:
    return single(what, integers(what, symbols, np.uint8), None)


def levenshtein(sent: ArrayLike, received: ArrayLike) -> int:
    """The fewest insertions, deletions and substitutions between two lists of symbols."""
    first, second = _symbols("sent", sent), _symbols("received", received)
    return count_from("ref_levenshtein", first, second, first.size, second.size)


class SourceCode(Frozen):
    """Each word with its probability: `SourceCode({"0": 0.5, "10": 0.25, "11": 0.25})`.

    A symbol is the index of its word. Lists of symbols vary in length, so there are no batches.
    """

    def __init__(self, words: Mapping[str, float]) -> None:
        table = records("source_word", (len(words),))
        for i, (word, probability) in enumerate(dict(words).items()):
            if not re.fullmatch(f"[01]{{1,{_MAX_WORD_BITS}}}", word):
                raise ValueError(f"a word is {word!r}, expected 1 to {_MAX_WORD_BITS} of 0 and 1")
            fields = {"bits": int(word, 2), "length": len(word), "probability": probability}
            table[i] = Struct("source_word", **fields).array
        self._code = Struct("source_code", words=table, word_count=table.size)
        self.encode([0])  # refuses a bad code

    def encode(self, symbols: ArrayLike, k: int | None = None) -> Bits:
        """The words, one after another. With a k, they are cut off or padded with zeros to it."""
        given = _symbols("symbols", symbols)
        room = _MAX_WORD_BITS * given.size if k is None else integer("k", k, 0, 2**32 - 1)
        bits, used = new_bits((), room), np.zeros((), np.uintp)
        call("source_encode", bits, used, given, self._code, given.size, room)
        return unpacked(bits, int(used) if k is None else room)

    def decode(self, bits: ArrayLike) -> Array:
        """Bits that lead out of the code's tree give 255. An unfinished last word is dropped."""
        data, _, length = packed("bits", bits)
        symbols, used = np.zeros(length, np.uint8), np.zeros((), np.uintp)
        call("source_decode", symbols, used, single("bits", data, None), self._code, 0, length)
        return symbols[: int(used)]


class Link(Frozen):
    """Without a source code, the decoder is the usual one. `mapping` may be "prioritised"."""

    def __init__(
        self,
        source: SourceCode | None,
        k: int = 4096,
        *,
        modulation: str = "16qam",
        mapping: str = "standard",
        metric_bits: int = 16,
        engine: str = "auto",
    ) -> None:
        if not isinstance(source, (SourceCode, type(None))):
            raise TypeError(f"source is a {type(source).__name__}, expected a SourceCode")
        self._engine, self.k = engine_named(engine), count("k", k)
        self._config = Struct(
            "joint_source_config",
            metric_bits=metric_width(self._engine, metric_bits),
            isa=self._engine.isa,
            k=k,
            modulation=modulation,
            mapping=mapping,
            source=source and source._code,
        )
        self._transmitter = Handle("joint_source_transmitter", self._config)
        self._receiver = self._engine.create("joint_source_receiver", self._config)
        self.symbols: int = (3 * self.k + 12) // self._config["modulation"]

    def transmit(self, bits: ArrayLike, *, fixed: bool = False) -> Array:
        """From (..., k) to (..., symbols); in Q12 if `fixed`."""
        form = Format.making(self._engine, fixed)
        data, batch, _ = packed("bits", bits, self.k)
        samples = form.new_samples(batch, self.symbols)
        for i in each(batch):
            if self._engine.is_ref:
                form.call("joint_source_transmit", samples[i], data[i], self._config)
            else:
                form.call("joint_source_transmit", self._transmitter, samples[i], data[i])
        return form.samples_out(samples)

    def receive(
        self,
        samples: ArrayLike,
        noise_variance: ArrayLike,
        *,
        algorithm: str = "scaled",
        iterations: int = 12,
        soft: bool = False,
    ) -> Iterated:
        """From (..., symbols) to (..., k), with one noise variance for each block."""
        form = Format(self._engine, samples)
        given = form.samples("samples", samples)
        batch = batch_of("samples", given, self.symbols)
        noise = form.reals("noise_variance", noise_variance, batch)
        options, out = _options(algorithm, iterations), Outputs(form, batch, self.k, soft)
        for i in each(batch):
            form.call("joint_source_receive", self._receiver, *out[i], given[i], noise[i], options)
        return out.iterated()

    def decode(
        self, llr: ArrayLike, *, algorithm: str = "scaled", iterations: int = 12, soft: bool = False
    ) -> Iterated:
        """The same from true LLRs (..., 3 k + 12), in the order in which they were sent."""
        form = Format(self._engine, llr)
        given = form.llr("llr", llr)
        batch = batch_of("llr", given, 3 * self.k + 12)
        options, out = _options(algorithm, iterations), Outputs(form, batch, self.k, soft)
        for i in each(batch):
            form.call("joint_source_decode", self._receiver, *out[i], given[i], options)
        return out.iterated()


def _options(algorithm: str, iterations: int) -> Struct:
    rounds = count("iterations", iterations)
    return Struct("joint_source_options", algorithm=algorithm, iterations=rounds)
