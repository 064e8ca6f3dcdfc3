"""Grids and variances as the equalisers take them: int16 and Q24, or a reference's doubles."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Q12_ONE, Array, Format, Shape, broadcast, from_q24, reals, to_q24
from ._library import CI16


class Grids:
    """Arrays at one scale. Floats are rounded to 16 bits, with a largest part of `peak`.

    Without a `peak` they are symbols, and go to Q12.
    """

    def __init__(self, engine: str, peak: int | None, **given: ArrayLike) -> None:
        self.form = form = Format(engine, next(iter(given.values())))
        self.rounds = not form.fixed and not form.engine.is_ref
        form.complex_type = np.complex128  # which holds any scale
        self.arrays = [form.samples(what, values) for what, values in given.items()]
        self.gain = 1.0
        if form.fixed:
            return
        for what, array in zip(given, self.arrays):
            if not np.isfinite(array).all():
                raise ValueError(f"{what} holds a NaN or an infinity, expected finite numbers")
        if self.rounds:
            parts = [array.reshape(-1).view(np.float64) for array in self.arrays]
            largest = max(np.abs(part).max(initial=0) for part in parts)
            self.gain = peak / Q12_ONE / largest if peak and largest else 1.0
            steps = (np.rint(part * self.gain * Q12_ONE).clip(-32768, 32767) for part in parts)
            self.arrays = [
                step.astype(np.int16).view(CI16).reshape(array.shape)
                for step, array in zip(steps, self.arrays)
            ]

    def variances(self, what: str, values: ArrayLike, shape: Shape) -> Array:
        given = reals(what, values, np.float64)
        if self.form.engine.is_ref:
            return broadcast(what, given, shape)
        return to_q24(what, given * self.gain**2, shape)

    def new(self, *shape: int) -> Array:
        return np.zeros(shape, self.arrays[0].dtype)

    def new_variances(self, *shape: int) -> Array:
        return np.zeros(shape, np.float64 if self.form.engine.is_ref else np.uint32)

    def out(self, values: Array, variances: Array, gain: float = 1) -> tuple[Array, Array]:
        """In the input's form, and divided by `gain`."""
        if self.form.engine.is_ref:
            return values, variances
        if self.rounds:
            parts = values.reshape(-1).view(np.int16) / (Q12_ONE * gain)
            values = parts.view(np.complex128).reshape(values.shape)
        return self.form.samples_out(values), from_q24(variances) / gain**2
