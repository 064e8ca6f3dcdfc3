"""Soft-in soft-out (BCJR) decoding of any trellis."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Format,
    batch_of,
    each,
    integers,
    llr_array,
    part,
    records,
    single,
    spread,
)
from ._basics import to_fixed
from ._declared import Struct
from ._decoding import scale_q15
from ._library import Frozen, Handle, count_from, engine_named

__all__ = ["Trellis"]


class Trellis(Frozen):
    """The arguments up to `cost` have one entry per branch.

    A branch leads from the state `origin` to `target`. Bit i of `input` and of `code`, counted from
    the lowest, is the step's input or code bit i. It costs the LLRs of those that are 1, its
    constant `cost`, and the one of each step's `metrics` that `metric` names. A cost is -ln P, in
    the formats of an LLR. The counts of bits default to what the largest label needs.
    """

    def __init__(
        self,
        origin: ArrayLike,
        target: ArrayLike,
        input: ArrayLike,
        code: ArrayLike | None = None,
        *,
        metric: ArrayLike | None = None,
        cost: ArrayLike | None = None,
        input_bits: int | None = None,
        code_bits: int | None = None,
        window: int | None = None,
        warm_up: int | None = None,
        engine: str = "auto",
    ) -> None:
        branches = records("branch", single("origin", np.asarray(origin), None).shape)
        costs = None if cost is None else to_fixed(cost)
        columns = {"from": origin, "to": target, "input": input, "code": code, "metric": metric}
        for key, column in [*columns.items(), ("cost", costs)]:
            if column is not None:
                what = {"from": "origin", "to": "target"}.get(key, key)
                values = integers(what, column, branches[key].dtype)
                branches[key] = single(what, values, branches.size)
        largest = {key: int(branches[key].max(initial=0)) for key in columns}

        self.states = max(largest["from"], largest["to"]) + 1
        self.input_bits = largest["input"].bit_length() if input_bits is None else input_bits
        self.code_bits = largest["code"].bit_length() if code_bits is None else code_bits
        self.metric_count = 0 if metric is None else largest["metric"] + 1
        self._trellis = Struct(
            "trellis", branch_count=branches.size, branches=branches, **vars(self)
        )
        self._engine, self._has_costs = engine_named(engine), cost is not None
        config = Struct("siso_config", isa=self._engine.isa, window=window, warm_up=warm_up)
        count_from("siso_size", self._trellis, config)
        self._siso = None if self._engine.is_ref else Handle("siso", self._trellis, config)

    def decode(
        self,
        code_llr: ArrayLike | None = None,
        *,
        input_llr: ArrayLike | None = None,
        metrics: ArrayLike | None = None,
        ends: str = "terminated",
        start_costs: ArrayLike | None = None,
        end_costs: ArrayLike | None = None,
        algorithm: str = "scaled",
        output: str = "extrinsic",
        scale: float | None = None,
    ) -> tuple[Array, Array]:
        """The LLRs of the inputs (..., steps, input_bits) and of the code (..., steps, code_bits).

        `input_llr` and `code_llr` have those shapes, `metrics` is (..., steps, metric_count), and
        the costs are (..., states). `ends` is "terminated", "truncated" or "tail-biting", and
        `output` is "extrinsic" or "posterior".
        """
        offered = {"code_llr": code_llr, "metrics": metrics, "input_llr": input_llr}
        streams = {key: value for key, value in offered.items() if value is not None}
        if not streams:
            raise ValueError("there is nothing to decode: give code_llr, input_llr or metrics")
        main = next(iter(streams))
        form = Format(self._engine, streams[main])
        widths = dict(zip(offered, (self.code_bits, self.metric_count, self.input_bits)))
        options = Struct(
            "siso_options", algorithm=algorithm, output=output, scale_q15=scale_q15(scale)
        )
        given = {key: llr_array(key, value) for key, value in streams.items()}
        batch = batch_of(main, given[main], None, widths[main])
        steps = given[main].shape[-2]
        costless = not self._has_costs and start_costs is None and end_costs is None
        if list(given) == ["code_llr"] and costless:  # nothing else fixes the unit
            flat = given[main].reshape(*batch, steps * self.code_bits)
            k = steps * self.input_bits
            given[main] = form.blocks(main, flat, k, options).reshape(given[main].shape)
        else:
            given = {key: form.llr(key, value) for key, value in given.items()}
        given = {key: spread(key, given[key], batch, steps, widths[key]) for key in given}
        for key, costs in ("start_costs", start_costs), ("end_costs", end_costs):
            if costs is not None:
                given[key] = spread(key, form.llr(key, costs), batch, self.states)

        inputs = form.new_llr(batch, steps, self.input_bits)
        codes = form.new_llr(batch, steps, self.code_bits)
        wanted = codes if self.code_bits else None
        if self._siso:
            known = Struct("siso_input", ends=ends, **given)
            form.call(
                "siso_decode", self._siso, inputs, wanted, known, steps, math.prod(batch), options
            )
            return form.llr_out(inputs), form.llr_out(codes)
        for i in each(batch):
            known = Struct("ref_siso_input", ends=ends, **{key: given[key][i] for key in given})
            outputs: Any = inputs[i], part(wanted, i)
            form.call("siso_decode", *outputs, self._trellis, known, steps, options, None)
        return inputs, codes
