"""Space-time turbo codes, and their doubly iterative receiver: y = H x + n."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from . import turbo
from ._arrays import Array, Format, batch_of, each, packed, spread
from ._declared import Struct, enum_names, integer
from ._decoding import Iterated, Outputs, count, metric_width, scale_q15
from ._library import Frozen, Handle, call, count_from, engine_named

__all__ = ["Link", "published_code"]

_MAX_LENGTH = 1 << 23


def published_code(length: int = 4160, *, spread: int = 0, seed: int = 1) -> turbo.Code:
    """Two 4-state encoders and a random channel interleaver, with k = length / 2 - 2."""
    tables = np.zeros(3 * integer("length", length, 0, _MAX_LENGTH) // 2, np.uint32)
    found = Struct("turbo_code")
    call("space_time_code", found, tables, length, spread, seed)

    def table(name: str, entries: int) -> Array:
        start = (found[name] - tables.ctypes.data) // tables.itemsize
        return tables[start : start + entries]

    tails = {value: name for name, value in enum_names("softbit_turbo_tail").items()}
    pair = [
        turbo.Constituent(int(c["feedback"]), c["parity"].tolist(), tails[c["tail"]])
        for c in found.array["constituents"]
    ]
    interleaver, order = table("interleaver", length // 2), table("order", length)
    return turbo.Code(found["k"], pair, interleaver, order=order)


class Link(Frozen):
    """A codeword, sent on `streams` antennas and received on `antennas`: by default as many."""

    def __init__(
        self,
        code: turbo.Code,
        streams: int,
        antennas: int | None = None,
        *,
        fading_blocks: int = 1,
        modulation: str = "qpsk",
        metric_bits: int = 16,
        engine: str = "auto",
    ) -> None:
        self.streams = count("streams", streams)
        self.antennas = self.streams if antennas is None else count("antennas", antennas)
        self.fading_blocks = count("fading_blocks", fading_blocks)
        shape = dict(vars(self))
        self._engine, self._code = engine_named(engine), turbo._described(code)
        self._config = Struct(
            "space_time_config",
            metric_bits=metric_width(self._engine, metric_bits),
            isa=self._engine.isa,
            modulation=modulation,
            **shape,
        )
        self.k = code.k
        self.vectors = count_from("space_time_vectors", self._code, self._config)
        self._transmitter = Handle("space_time_transmitter", self._code, self._config)
        self._receiver = self._engine.create("space_time_receiver", self._code, self._config)

    def transmit(self, bits: ArrayLike, *, fixed: bool = False) -> Array:
        """From (..., k) to (..., vectors, streams); in Q12 if `fixed`."""
        form = Format.making(self._engine, fixed)
        data, batch, _ = packed("bits", bits, self.k)
        samples = form.new_samples(batch, self.vectors, self.streams)
        for i in each(batch):
            if self._engine.is_ref:
                form.call("space_time_transmit", samples[i], data[i], self._code, self._config)
            else:
                form.call("space_time_transmit", self._transmitter, samples[i], data[i])
        return form.samples_out(samples)

    def receive(
        self,
        samples: ArrayLike,
        channels: ArrayLike,
        noise_variance: ArrayLike,
        *,
        cancellations: int = 0,
        canceller: str = "fixed-filter",
        algorithm: str = "scaled",
        iterations: int = 10,
        stop: str = "never",
        scale: float | None = None,
        soft: bool = False,
    ) -> Iterated:
        """From (..., vectors, antennas) and (..., fading_blocks, antennas, streams) to (..., k).

        `cancellations` counts the passes after the first. `canceller` is "fixed-filter",
        "new-filter" or "sample-variance". The result counts the iterations of all passes.
        """
        form = Format(self._engine, samples)
        given = form.samples("samples", samples)
        batch = batch_of("samples", given, self.vectors, self.antennas)
        core = self.fading_blocks, self.antennas, self.streams
        matrices = spread("channels", form.samples("channels", channels), batch, *core)
        noise = form.reals("noise_variance", noise_variance, batch)
        options = Struct(
            "space_time_options",
            algorithm=algorithm,
            iterations=count("iterations", iterations),
            stop=stop,
            scale_q15=scale_q15(scale),
            cancellations=cancellations,
            canceller=canceller,
        )
        out = Outputs(form, batch, self.k, soft, "space_time_result")
        for i in each(batch):
            inputs = given[i], matrices[i], noise[i], options
            form.call("space_time_receive", self._receiver, *out[i], *inputs)
        return out.iterated()
