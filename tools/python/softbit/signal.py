"""The first steps on a radio's samples: shifting in frequency, resampling and correlating.

The functions take whole signals, (..., n), and floats at any scale. The classes take a stream in
pieces, so floats need a `full_scale`: the largest that I or Q may be.
"""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Format, batch_of, each, single
from ._declared import Struct, integer, real
from ._library import CI16, Engine, Frozen, Handle, call, engine_named

__all__ = ["Resampler", "Shifter", "correlate", "resample", "shift"]

_TURN = 2**32
_PEAK = 2**13  # of floats in int16, which leaves room for a filter's overshoot
_MOST_DRIFT_PPM = 10_000  # SOFTBIT_RESAMPLER_MAX_DRIFT_PPB
_MOST_TAPS = 64


class _Signal:
    """Samples as C takes them, and the way back."""

    def __init__(
        self, engine: Engine, what: str, values: ArrayLike, full_scale: float | None = None
    ) -> None:
        self._form = form = Format(engine, values, one=1)
        is_float = not form.fixed and not engine.is_ref
        if is_float:
            form.complex_type = np.complex128  # which holds any scale
        self.samples = form.samples(what, values)
        shape = np.shape(values)
        if len(shape) > 1 and shape[-1] == 2 and np.asarray(values).dtype.kind == "f":
            raise TypeError(
                f"{what} holds pairs of floats: if those are I and Q, make them complex"
            )
        self.batch, self.count = batch_of(what, self.samples, None), self.samples.shape[-1]
        self._unit: Array | None = None
        if form.fixed:
            return
        parts = self.samples.view(np.float64)
        peaks = np.abs(parts).max(axis=-1, keepdims=True, initial=0)
        if not np.isfinite(peaks).all():
            raise ValueError(f"{what} holds {peaks.max()}, expected finite numbers")
        if full_scale is not None and (peaks > full_scale).any():
            raise ValueError(f"{what} reaches {peaks.max():g}, beyond full_scale={full_scale:g}")
        if is_float:
            self._unit = (
                np.where(peaks > 0, peaks, 1) if full_scale is None else np.array(full_scale)
            )
            self.samples = np.rint(parts / self._unit * _PEAK).astype(np.int16).view(CI16)

    def new(self, count: int) -> Array:
        return np.zeros((*self.batch, count), self.samples.dtype)

    def out(self, samples: Array) -> Array:
        samples = np.ascontiguousarray(samples)
        if self._unit is None:
            return self._form.samples_out(samples)
        parts: Array = samples.view(np.int16) / _PEAK * self._unit
        return parts.view(np.complex128)


def _finite(what: str, value: float, *, positive: bool = False) -> float:
    number = real(what, value)
    if not math.isfinite(number) or (positive and number <= 0):
        raise ValueError(f"{what} is {number}, expected a finite{', positive' * positive} number")
    return number


def _turns(frequency: float, sample_rate: float) -> float:
    rate = _finite("sample_rate", sample_rate, positive=True)
    return math.remainder(_finite("frequency", frequency), rate) / rate


def _word(turns: float) -> int:
    return round(turns % 1 * _TURN) % _TURN


def _kernels(engine: str, instead: str) -> Engine:
    found = engine_named(engine)
    if found.is_ref:
        raise ValueError(f"the engine 'ref' has no stream; use {instead}()")
    return found


def shift(
    samples: ArrayLike,
    frequency: float,
    sample_rate: float = 1.0,
    *,
    phase: float = 0.0,
    engine: str = "auto",
) -> Array:
    """Times exp(j (phase + 2 pi n frequency / sample_rate)), which moves the signal up."""
    chosen = engine_named(engine)
    given = _Signal(chosen, "samples", samples)
    step, start = _turns(frequency, sample_rate), _finite("phase", phase) / math.tau
    shifted = given.new(given.count)
    shifter = Handle("shifter", Struct("shifter_config", isa=chosen.isa, step=_word(step)))
    for i in each(given.batch):
        if chosen.is_ref:
            call("ref_shift", shifted[i], given.samples[i], given.count, step, start)
        else:
            call("shifter_set_phase", shifter, _word(start))
            call("shift", shifter, shifted[i], given.samples[i], given.count)
    return given.out(shifted)


class Shifter(Frozen):
    """`shift` for a stream."""

    def __init__(
        self,
        frequency: float,
        sample_rate: float = 1.0,
        *,
        full_scale: float = 1.0,
        engine: str = "auto",
    ) -> None:
        self.sample_rate = sample_rate
        self.full_scale = _finite("full_scale", full_scale, positive=True)
        self._engine = _kernels(engine, "shift")
        self._shifter = Handle("shifter", Struct("shifter_config", isa=self._engine.isa))
        self.tune(frequency)

    def tune(self, frequency: float) -> None:
        """Changes the frequency, with no jump in phase."""
        call("shifter_set_step", self._shifter, _word(_turns(frequency, self.sample_rate)))

    def shift(self, samples: ArrayLike) -> Array:
        given = _Signal(self._engine, "samples", samples, self.full_scale)
        shifted = given.new(given.count)
        call("shift", self._shifter, shifted, single("samples", given.samples, None), given.count)
        return given.out(shifted)


def _rates(
    engine: Engine, input_rate: float, output_rate: float, bandwidth: float | None, taps: int
) -> Struct:
    """The rates as whole numbers in one unit: exactly if they fit, and else as near as can be."""
    rate_in = Fraction(_finite("input_rate", input_rate, positive=True))
    ratio = Fraction(_finite("output_rate", output_rate, positive=True)) / rate_in
    most = max(int((_TURN - 2) / max(ratio, Fraction(1))), 1)
    ratio = ratio.limit_denominator(most)
    whole_in = most // ratio.denominator * ratio.denominator
    band = None
    if bandwidth is not None:
        share = Fraction(_finite("bandwidth", bandwidth, positive=True)) / rate_in
        band = min(max(math.floor(share * whole_in), 1), _TURN - 1)
    return Struct(
        "resampler_config",
        isa=engine.isa,
        input_rate=whole_in,
        output_rate=min(int(whole_in * ratio), _TURN - 1),
        bandwidth=band,
        taps=integer("taps", taps, 8, _MOST_TAPS),
    )


def _ppb(drift_ppm: float) -> int:
    if abs(_finite("drift_ppm", drift_ppm)) > _MOST_DRIFT_PPM:
        raise ValueError(f"drift_ppm is {drift_ppm}, expected at most {_MOST_DRIFT_PPM} either way")
    return round(1000 * real("drift_ppm", drift_ppm))


def _most_outputs(rates: Struct, count: int) -> int:
    """SOFTBIT_RESAMPLER_OUTPUTS"""
    return int((count + count // 64 + 1) * rates["output_rate"] // rates["input_rate"] + 1)


def resample(
    samples: ArrayLike,
    input_rate: float,
    output_rate: float,
    *,
    bandwidth: float | None = None,
    taps: int = 32,
    drift_ppm: float = 0.0,
    engine: str = "auto",
) -> Array:
    """The signal at another rate, from the same first instant, and with no delay.

    It keeps +-`bandwidth` / 2, by default all that the lower rate holds. With `drift_ppm`, the
    input's true rate is that much above `input_rate`.
    """
    chosen = engine_named(engine)
    given = _Signal(chosen, "samples", samples)
    rates, ppb = _rates(chosen, input_rate, output_rate, bandwidth, taps), _ppb(drift_ppm)
    resampler = Handle("resampler", rates)
    call("resampler_set_drift", resampler, ppb)
    resampled = given.new(_most_outputs(rates, given.count))
    first, last = np.zeros((), np.uintp), np.zeros((), np.uintp)
    for i in each(given.batch):
        if chosen.is_ref:
            call("ref_resample", resampled[i], first, given.samples[i], given.count, rates, ppb)
        else:
            call("resample", resampler, resampled[i], first, given.samples[i], given.count)
            call("resampler_finish", resampler, resampled[i][int(first) :], last)
    return given.out(resampled[..., : int(first + last)])


class Resampler(Frozen):
    """`resample` for a stream. The outputs do not depend on how it is cut."""

    def __init__(
        self,
        input_rate: float,
        output_rate: float,
        *,
        bandwidth: float | None = None,
        taps: int = 32,
        full_scale: float = 1.0,
        engine: str = "auto",
    ) -> None:
        self.full_scale = _finite("full_scale", full_scale, positive=True)
        self._engine = _kernels(engine, "resample")
        self._rates = _rates(self._engine, input_rate, output_rate, bandwidth, taps)
        self._resampler = Handle("resampler", self._rates)
        self._latest = [_Signal(self._engine, "samples", np.zeros(0), self.full_scale)]

    def follow(self, drift_ppm: float) -> None:
        """From now on, the input's true rate is so much above `input_rate`."""
        call("resampler_set_drift", self._resampler, _ppb(drift_ppm))

    def resample(self, samples: ArrayLike) -> Array:
        """Takes the next samples, and gives the outputs that they complete."""
        given = _Signal(self._engine, "samples", samples, self.full_scale)
        piece = single("samples", given.samples, None)
        self._latest[0] = given
        return self._outputs("resample", given, given.count, piece, given.count)

    def finish(self) -> Array:
        """Gives the outputs that were held back. The next sample starts a new stream."""
        rates = self._rates
        band = rates["bandwidth"] or min(rates["input_rate"], rates["output_rate"])
        delay = rates["taps"] * rates["input_rate"] // (2 * band) + 1
        return self._outputs("resampler_finish", self._latest[0], delay)

    def _outputs(self, name: str, like: _Signal, count: int, *inputs: Array | int) -> Array:
        resampled, written = like.new(_most_outputs(self._rates, count)), np.zeros((), np.uintp)
        call(name, self._resampler, resampled, written, *inputs)
        return like.out(resampled[: int(written)])


def correlate(samples: ArrayLike, pattern: ArrayLike, *, engine: str = "auto") -> Array:
    """NumPy's "valid" correlation, over the sum of the magnitudes of the pattern's I and Q."""
    chosen = engine_named(engine)
    given = _Signal(chosen, "samples", samples)
    known = single("pattern", _Signal(chosen, "pattern", pattern).samples, None)
    count = max(given.count - known.size + 1, 0)
    correlation = given.new(count)
    if chosen.is_ref:
        for i in each(given.batch):
            call("ref_correlate", correlation[i], given.samples[i], known, count, known.size)
    else:
        config = Struct("correlator_config", isa=chosen.isa, pattern=known, length=known.size)
        correlator = Handle("correlator", config)
        for i in each(given.batch):
            call("correlate", correlator, correlation[i], given.samples[i], count)
    return given.out(correlation)
