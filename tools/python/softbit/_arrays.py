"""From whatever array a user has to the one that C reads, and back."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._declared import Struct, dtype_of, enum_names
from ._library import CI16, Engine, Error, engine_named, function

Array = NDArray[Any]
Bits = NDArray[np.uint8]
Shape = tuple[int, ...]

LLR_PER_NAT = 8
Q12_ONE = 4096
_CHUNK = 1 << 15
_FLOAT_RANGE = 100  # float32 holds 2^-100 to 2^100, with room for a gain
_IDEAL_LIMIT = 2.0**30  # beside a larger LLR, sums of doubles would lose the ordinary ones


def numeric(what: str, values: ArrayLike, kinds: str, expected: str) -> Array:
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{what}: {error}") from None
    if array.dtype.kind not in kinds:
        raise TypeError(f"{what} has the type {array.dtype}, expected {expected}")
    return array


def laid_out(array: Array, dtype: DTypeLike) -> Array:
    """Contiguous, aligned and in this CPU's byte order. It copies only if it must."""
    with np.errstate(over="ignore"):
        result: Array = np.require(array, dtype, ["C", "A"])
    return result


def reals(what: str, values: ArrayLike, dtype: DTypeLike) -> Array:
    return laid_out(numeric(what, values, "fiu", "real numbers"), dtype)


def complexes(what: str, values: ArrayLike, dtype: DTypeLike) -> Array:
    return laid_out(numeric(what, values, "cfiu", "complex numbers"), dtype)


def integers(what: str, values: ArrayLike, dtype: DTypeLike) -> Array:
    """Always a copy, which no other thread can change after C has checked it."""
    array = numeric(what, values, "biuf", "integers")
    with np.errstate(invalid="ignore"):
        result = array.astype(dtype, order="C")
    if not np.array_equal(result, array):
        raise ValueError(f"{what} holds {array[result != array][0]}, which is no {result.dtype}")
    return result


def batch_of(what: str, array: Array, *core: int | None) -> Shape:
    """The axes that come before those of one block."""
    split = array.ndim - len(core)
    if split < 0 or any(n not in (None, m) for n, m in zip(core, array.shape[split:])):
        expected = ", ".join("n" if n is None else str(n) for n in core)
        raise ValueError(f"{what} has the shape {array.shape}, expected (..., {expected})")
    return array.shape[:split]


def single(what: str, array: Array, *core: int | None) -> Array:
    if batch_of(what, array, *core):
        raise ValueError(f"{what} has the shape {array.shape}, expected {len(core)} dimension(s)")
    return array


def broadcast(what: str, array: Array, shape: Shape) -> Array:
    try:
        return laid_out(np.broadcast_to(array, shape), array.dtype)
    except ValueError:
        raise ValueError(f"{what} has the shape {array.shape}, expected {shape}") from None


def spread(what: str, array: Array, batch: Shape, *core: int) -> Array:
    """One block's worth may serve the whole batch, but a block must be whole."""
    batch_of(what, array, *core)
    return broadcast(what, array, batch + core)


def each(batch: Shape) -> Iterator[Any]:
    """Indices that always give a view, even of one element."""
    return ((*index, ...) for index in np.ndindex(*batch))


def part(array: Array | None, index: Any) -> Array | None:
    return None if array is None else array[index]


def records(name: str, batch: Shape) -> Array:
    return np.zeros(batch, dtype_of(f"softbit_{name}"))


def positions_of(positions: ArrayLike) -> Array:
    pairs = single("positions", reals("positions", positions, np.float32), None, 2)
    return pairs.reshape(-1).copy().view(dtype_of("softbit_position"))


def packed(what: str, bits: ArrayLike, count: int | None = None) -> tuple[Array, Shape, int]:
    """The bytes, their batch, and the bits in each block."""
    array = numeric(what, bits, "biuf", "bits, one to an element")
    batch = batch_of(what, array, count)
    ones = array == 1
    if np.count_nonzero(ones) != np.count_nonzero(array):
        stray = array[~ones & (array != 0)][0]
        raise ValueError(f"{what} holds {stray}, expected 0 or 1; np.unpackbits() splits bytes")
    return laid_out(np.packbits(ones, axis=-1), np.uint8), batch, array.shape[-1]


def new_bits(batch: Shape, count: int) -> Array:
    return np.zeros((*batch, (count + 7) // 8), np.uint8)


def unpacked(data: Array, count: int) -> Bits:
    return np.unpackbits(data, axis=-1, count=count)


def refuse_nan(what: str, array: Array) -> None:
    if np.isnan(array).any():
        position = ", ".join(str(i) for i in np.argwhere(np.isnan(array))[0])
        raise Error(f"{what}[{position}] is NaN", "SOFTBIT_ERR_NAN")


def is_fixed(array: Array) -> bool:
    return array.dtype.kind == "i" and array.itemsize <= 2


def llr_array(what: str, values: ArrayLike) -> Array:
    expected = "floats in nats, or int16 or int8 in eighths of a nat"
    array = numeric(what, values, "fi", expected)
    if array.dtype.kind == "i" and not is_fixed(array):  # either unit would be a guess
        raise TypeError(f"{what} has the type {array.dtype}, expected {expected}")
    return array


def _times_power(values: Array, exponents: Array) -> Array:
    """`exponents` has the first axes of `values`."""
    shape = exponents.shape + (1,) * (values.ndim - exponents.ndim)
    with np.errstate(over="ignore"):
        result: Array = np.ldexp(values, exponents.reshape(shape))
    return result


def fixed_from_nats(engine: Engine, what: str, nats: Array) -> Array:
    llr, source = np.empty(nats.shape, np.int16), laid_out(nats, nats.dtype).reshape(-1)
    convert, target = function("llr_from_float"), llr.ctypes.data
    if source.dtype == np.float32:
        has_nan = source.size and convert(engine.backend, target, source.ctypes.data, source.size)
    else:  # in pieces that stay in the cache, and without call(), whose checks would show here
        has_nan, singles = 0, np.empty(_CHUNK, np.float32)
        scratch = singles.ctypes.data
        with np.errstate(over="ignore"):
            for i in range(0, source.size, _CHUNK):
                count = min(_CHUNK, source.size - i)
                singles[:count] = source[i : i + count]
                has_nan |= convert(engine.backend, target + llr.itemsize * i, scratch, count)
    if has_nan:
        refuse_nan(what, nats)
    return llr


def _narrowing_exponent(block: Array) -> int:
    """What brings a block within the range of float32, by the rule of the commands' reader.

    It is 0 unless the middle of the distinct magnitudes is outside that range. So known bits and
    placeholders count once each.
    """
    sizes = np.unique(np.abs(block[np.isfinite(block) & (block != 0)]))
    if not sizes.size:
        return 0
    middle = np.frexp(sizes[[(sizes.size - 1) // 2, sizes.size // 2]])[1] - 1
    return 0 if any(-_FLOAT_RANGE <= e < _FLOAT_RANGE for e in middle) else -int(middle[1])


def narrowed(blocks: Array) -> tuple[Array, Array]:
    """Rows of floats as float32, each times 2^exponent."""
    exponents = np.zeros(len(blocks), np.intc)
    singles = laid_out(blocks, np.float32)
    if blocks.itemsize > singles.itemsize:
        sizes = np.abs(singles)
        outside = (sizes >= 2.0**_FLOAT_RANGE) | ((sizes <= 2.0**-_FLOAT_RANGE) & (blocks != 0))
        for i in np.flatnonzero(outside.any(axis=1)):
            exponents[i] = _narrowing_exponent(blocks[i])
            with np.errstate(over="ignore"):
                singles[i] = np.ldexp(blocks[i], exponents[i])
    return singles, exponents


def fixed_from_blocks(backend: int, what: str, values: Array, k: int) -> tuple[Array, Array]:
    """Each block at the library's gain for it, and the exponents of those gains."""
    length = values.shape[-1]
    blocks = values.reshape(-1, length)
    llr, exponents = np.empty(blocks.shape, np.int16), np.empty(len(blocks), np.intc)
    convert, step = function("llr_from_float_block"), max(_CHUNK // length, 1)
    for first in range(0, len(blocks), step):  # in pieces that stay in the cache
        piece = slice(first, first + step)
        singles, narrowing = narrowed(blocks[piece])
        rows = zip(*map(_row_addresses, (llr[piece], exponents[piece], singles)))
        if any(convert(backend, to, exponent, row, length, k) for to, exponent, row in rows):
            refuse_nan(what, values)
        exponents[piece] += narrowing
    return llr.reshape(values.shape), exponents.reshape(values.shape[:-1])


def _row_addresses(array: Array) -> range:
    return range(array.ctypes.data, array.ctypes.data + array.nbytes, array.nbytes // len(array))


class Format:
    """The number formats of one call. Its results are in fixed point if its main input is."""

    def __init__(self, engine: Engine | str, main: ArrayLike = 0.0, one: int = Q12_ONE) -> None:
        self.engine = engine if isinstance(engine, Engine) else engine_named(engine)
        is_ref = self.engine.is_ref
        self.fixed = not is_ref and is_fixed(np.asarray(main))
        self.one = one
        self.llr_type: DTypeLike = np.float64 if is_ref else np.int16
        self.real_type: DTypeLike = np.float64 if is_ref else np.float32
        self.complex_type: DTypeLike = np.complex128 if is_ref else np.complex64
        self.sample_type: DTypeLike = CI16 if self.fixed else self.complex_type
        self.ideal = [None] if is_ref else []  # a reference's last argument, its arithmetic
        self.call = self.engine.call
        self._exponents: Array | None = None  # of each block's gain, unless all are 0

    @classmethod
    def making(cls, engine: Engine | str, fixed: bool) -> Format:
        """For a call that has only bits as its input."""
        return cls(engine, np.zeros(0, np.int16 if fixed else np.float32))

    def blocks(self, what: str, array: Array, k: int, options: Struct | None = None) -> Array:
        """A decoder's input: llr_array(), with k information bits along its last axis.

        Max-Log takes floats at any scale, so each block gets a gain. From then on, llr() applies
        those gains too, and llr_out() takes them back.
        """
        true_llrs = options and options["algorithm"] == enum_names("softbit_algorithm")["logmap"]
        if true_llrs or is_fixed(array) or not array.size:
            return self.llr(what, array)
        if self.engine.is_ref:
            exponents = fixed_from_blocks(engine_named("auto").backend, what, array, k)[1]
            with np.errstate(over="ignore"):
                limits = np.ldexp(_IDEAL_LIMIT, -exponents)[..., np.newaxis]
            return laid_out(np.clip(laid_out(array, np.float64), -limits, limits), np.float64)
        llr, exponents = fixed_from_blocks(self.engine.backend, what, array, k)
        self._exponents = exponents if exponents.any() else None
        return llr

    def llr(self, what: str, values: ArrayLike) -> Array:
        array = llr_array(what, values)
        if self._exponents is not None:
            nats = array / (LLR_PER_NAT if is_fixed(array) else 1)
            array = _times_power(laid_out(nats, np.float64), self._exponents)
        if self.engine.is_ref:
            refuse_nan(what, array)
            return laid_out(array / LLR_PER_NAT if is_fixed(array) else array, np.float64)
        if array.dtype == np.int8:
            llr = np.empty(array.shape, np.int16)
            self.call("llr_from_int8", llr, laid_out(array, np.int8), array.size)
            return llr
        if is_fixed(array):
            return laid_out(array, np.int16)
        return fixed_from_nats(self.engine, what, array)

    def new_llr(self, batch: Shape, *core: int) -> Array:
        return np.zeros(batch + core, self.llr_type)

    def llr_out(self, llr: Array) -> Array:
        if self.fixed or self.engine.is_ref:
            return llr
        nats = np.empty(llr.shape, np.float32)
        self.call("llr_to_float", nats, laid_out(llr, np.int16), llr.size)
        return self.without_gain(nats)

    def without_gain(self, nats: Array) -> Array:
        """At the scale of the input; as float64, if float32 cannot hold that."""
        if self._exponents is None:
            return nats
        wide = np.abs(self._exponents).max() > _FLOAT_RANGE
        return _times_power(np.asarray(nats, np.float64) if wide else nats, -self._exponents)

    def samples(self, what: str, values: ArrayLike) -> Array:
        """One element to a sample, even in fixed point."""
        array = numeric(what, values, "cfi", "complex numbers, or int16 pairs")
        if array.dtype.kind == "i" and not is_fixed(array) and array.shape[-1:] == (2,):
            raise TypeError(f"{what} has the type {array.dtype}: if those are I and Q, use int16")
        if is_fixed(array) != self.fixed and not self.engine.is_ref:
            raise TypeError(f"{what} has the type {array.dtype}, unlike the other samples")
        if not is_fixed(array):
            return laid_out(array, self.complex_type)
        if array.itemsize != 2 or array.shape[-1:] != (2,):
            raise TypeError(f"{what} is in fixed point, expected int16 with I and Q on a last axis")
        if self.engine.is_ref:
            return laid_out(array / self.one, np.float64).view(np.complex128)[..., 0]
        return laid_out(array, np.int16).view(CI16)[..., 0]

    def new_samples(self, batch: Shape, *core: int) -> Array:
        return np.zeros(batch + core, self.sample_type)

    def samples_out(self, samples: Array) -> Array:
        return (
            samples.reshape(-1).view(np.int16).reshape(*samples.shape, 2) if self.fixed else samples
        )

    def reals(self, what: str, values: ArrayLike, shape: Shape) -> Array:
        return broadcast(what, reals(what, values, self.real_type), shape)


# ---- In integers alone ----

_VARIANCE_ONE = 1 << 24
_VARIANCE_INFINITE = (1 << 32) - 1


def integer_format(engine: str, what: str, main: ArrayLike) -> Format:
    form = Format(engine, main)
    if form.engine.is_ref:
        raise ValueError("engine is 'ref', expected an instruction set: this has no reference twin")
    if not form.fixed:
        raise TypeError(f"{what} is not in fixed point, expected int16 with I and Q on a last axis")
    return form


def to_q24(what: str, variances: ArrayLike, shape: Shape) -> Array:
    """From 256 up, a variance is infinite."""
    given = reals(what, variances, np.float64)
    if not np.all(given >= 0):
        raise Error(f"{what} is negative or NaN", "SOFTBIT_ERR_NOISE_VARIANCE")
    steps = np.rint(np.minimum(given, _VARIANCE_INFINITE / _VARIANCE_ONE) * _VARIANCE_ONE)
    return broadcast(what, np.asarray(steps, np.uint32), shape)


def from_q24(variances: Array) -> Array:
    return np.where(variances == _VARIANCE_INFINITE, np.inf, variances / _VARIANCE_ONE)
