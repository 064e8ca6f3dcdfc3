"""The samples of a kernel that has only a fixed-point form, and an exponent for its output."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Format, Shape, batch_of, laid_out
from ._declared import integer
from ._library import CI16, Error

_AUTO = 1000  # SOFTBIT_EXPONENT_AUTO


class Scaled:
    """One call's input, whose last `axes` axes are a block.

    Floats go to the kernel at full scale, each block with a gain that result() takes back.
    """

    def __init__(
        self, engine: str, what: str, values: ArrayLike, axes: int, exponent: int | str
    ) -> None:
        self.form = form = Format(engine, values)
        self.input = form.samples(what, values)
        self.batch = batch_of(what, self.input, *[None] * axes)
        self._chooses = isinstance(exponent, str) and exponent == "auto"
        self._asked = 0 if self._chooses else integer("exponent", exponent, -31, 31)
        self.exponent = self._asked if form.fixed and not self._chooses else _AUTO
        self.safe_exponent = np.zeros((), np.intc)
        if form.fixed or form.engine.is_ref:
            return
        parts = self.input.view(np.float32)
        peaks = np.abs(parts).max(axis=tuple(range(-axes, 0)), initial=0, keepdims=True)
        if not np.isfinite(peaks).all():
            raise Error(f"{what} holds a value that is NaN or infinite", "SOFTBIT_ERR_NAN")
        self._shifts = np.frexp(peaks)[1] - 15
        rounded = np.minimum(np.rint(np.ldexp(parts, -self._shifts)), 32767)
        self.input = laid_out(rounded, np.int16).view(CI16)

    def new_output(self, *core: int) -> Array:
        return np.zeros(self.batch + core, self.input.dtype)

    def result(self, output: Array) -> Any:
        exponent = int(self.safe_exponent) if self.form.fixed else 0
        if self.form.fixed:
            output = self.form.samples_out(output)
        elif self.form.engine.is_ref:
            output = output / 2.0**self._asked
        else:
            shape: Shape = self.batch + (1,) * (output.ndim - len(self.batch))
            shifts = self._shifts.reshape(shape) + self.safe_exponent - self._asked
            with np.errstate(over="ignore"):
                parts = np.ldexp(output.view(np.int16).astype(np.float32), shifts)
            output = parts.view(np.complex64)
        return (output, exponent) if self._chooses else output
