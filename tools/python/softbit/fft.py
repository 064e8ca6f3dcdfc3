"""The fixed-point FFT along the last axis, for any size 2^a 3^b 5^c up to 8192.

It is unitary, as NumPy's is with norm="ortho". The result is that divided by 2^exponent. In int16
it saturates, unless `exponent` is "auto": then the call returns the result and the exponent that it
chose. Complex floats are rounded to 16 bits at any level, and never saturate.
"""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import ArrayLike

from ._declared import integer
from ._scaled import Scaled

__all__ = ["forward", "inverse"]


def _transform(name: str, samples: ArrayLike, exponent: int | str, engine: str) -> Any:
    given = Scaled(engine, "samples", samples, 1, exponent)
    points = integer("the number of points", given.input.shape[-1], 1, 8192)
    output, chosen, count = given.new_output(points), given.form.engine, math.prod(given.batch)
    if chosen.is_ref:
        chosen.call(name, output, given.input, points, count)
    else:
        fft = chosen.workspace("fft", "fft_config", max_points=points)
        chosen.call(
            name, fft, output, given.safe_exponent, given.input, points, count, given.exponent
        )
    return given.result(output)


def forward(samples: ArrayLike, *, exponent: int | str = 0, engine: str = "auto") -> Any:
    """From (..., points) to the same shape. It is also the transform precoding of LTE and NR."""
    return _transform("fft_forward", samples, exponent, engine)


def inverse(samples: ArrayLike, *, exponent: int | str = 0, engine: str = "auto") -> Any:
    """Undoes `forward`."""
    return _transform("fft_inverse", samples, exponent, engine)
