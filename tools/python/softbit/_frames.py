"""The frames of a recording, and their channel: see docs/receive.md."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ._arrays import Array
from .sigmf import Recording

_PARTS = 16
_WHITENING_ORDER = 4


class Fields:
    """Each field is taken once, so that any which is left over can be refused."""

    def __init__(self, values: dict[str, Any]) -> None:
        self._left = {name: value for name, value in values.items() if value is not None}

    def take(self, name: str, default: Any = None) -> Any:
        return self._left.pop(name, default)

    def choice(self, name: str, *allowed: str, default: str | None = None) -> str:
        """Without a default, the first is that."""
        if (found := self.take(name, default or allowed[0])) not in allowed:
            raise ValueError(f"softbit:{name} is {found!r}, expected one of {', '.join(allowed)}")
        return str(found)

    def stated(self, *names: str) -> dict[str, Any]:
        return {name: self.take(name) for name in names if name in self._left}

    def channels(self, name: str, count: int) -> int:
        if (found := self.take(name, count)) != count:
            raise ValueError(
                f"softbit:{name} is {found}, expected the {count} of core:num_channels"
            )
        return count

    def finish(self, link: str) -> None:
        for name in self._left:
            raise ValueError(f"softbit:{name} is not a field of the {link} link")


class Layout(NamedTuple):
    vectors: int  # in each block
    channels: int = 1
    streams: int = 1
    blocks: int = 1
    one_gain: bool = False
    coloured: bool = False


class Frames(NamedTuple):
    """At about unit power. A link with one gain has that divided out."""

    samples: Array  # (frames, blocks * vectors, channels)
    gains: Array | None  # (frames, blocks, channels, streams); None if nothing is known
    noise_variance: Array  # (frames,); NaN if it is unknown


def pilot_symbols(pilots: int, streams: int = 1) -> Array:
    """The usual pilots, as (pilots, streams)."""
    signs = np.array([(-1) ** bin(p & p >> 1).count("1") for p in range(pilots)])
    turns = np.outer(np.arange(pilots), np.arange(streams)) / max(pilots, 1)
    return np.asarray(signs[:, None] * np.exp(2j * np.pi * turns))


def _power(values: Array) -> Array:
    return np.asarray(np.abs(values.astype(complex)) ** 2)


def _pilots_of(fields: Fields, streams: int) -> Array:
    table = fields.take("pilot_symbols")
    count = fields.take("pilots", 0 if table is None else np.size(table) // streams)
    if table is not None and np.size(table) != count * streams:
        raise ValueError(f"softbit:pilot_symbols has {np.size(table)} values for {count} pilots")
    if streams > 1 and np.ndim(table) > 1 and np.shape(table)[-1] not in (1, streams):
        raise ValueError(f"softbit:pilot_symbols is {np.shape(table)}, expected (pilots, streams)")
    sent = pilot_symbols(count, streams) if table is None else np.reshape(table, (count, streams))
    if count and np.linalg.matrix_rank(sent) < streams:
        raise ValueError(f"softbit:pilots: the {count} cannot tell {streams} streams apart")
    return sent


def _stated_gains(fields: Fields, layout: Layout, frames: int) -> Array | None:
    table, gain = fields.take("channel_gains"), 0
    if layout.one_gain:
        amplitude, degrees = fields.take("gain", 0), fields.take("phase_deg", 0)
        if degrees and not amplitude:
            raise ValueError("softbit:phase_deg is set, expected softbit:gain with it")
        gain = amplitude * np.exp(1j * np.radians(degrees))
    if table is not None and gain:
        raise ValueError("softbit:channel_gains gives the channel, so expected no gain with it")
    if table is None and not gain:
        return None
    shape = (1, 1, 1) if layout.one_gain else (layout.blocks, layout.channels, layout.streams)
    given, size = np.asarray(gain if table is None else table, complex), int(np.prod(shape))
    if given.size not in (size, frames * size):
        raise ValueError(f"softbit:channel_gains has {given.size} gains, expected {size} a frame")
    runs = np.cumprod([1, *given.shape[::-1]])  # axes may be joined, but not cut across
    within_frame = runs[: int(np.searchsorted(runs, size)) + 1]
    if not {1, given.size, *np.cumprod(shape[::-1])}.issuperset(within_frame):
        raise ValueError(f"softbit:channel_gains is {given.shape}, expected it to end in {shape}")
    return np.broadcast_to(given.reshape(-1, *shape), (frames, *shape))


def _fitted_unit(data: Array, gains: Array, noise: float, integers: bool) -> float:
    """For one frame. Floats count as they are if their power is within 4 standard errors."""
    expected = np.broadcast_to(_power(gains).sum(-1)[:, None] + noise, data.shape)
    count = data.shape[0] * data.shape[1]
    part = np.arange(count) * _PARTS // count
    found, wanted = (np.bincount(part, x.sum(-1).ravel()) for x in (_power(data), expected))
    if not found.any() or not wanted.any():
        return 1
    ratio = found.sum() / wanted.sum()
    error = np.linalg.norm(found - ratio * wanted) / found.sum()
    fits = abs(np.log(ratio)) < min(4 * float(error), np.log(2))
    return 1 if fits and not integers else float(np.sqrt(ratio))


def _whitened_gain(frame: Array, sent: Array) -> complex:
    lags = np.array([np.vdot(frame[: frame.size - n], frame[n:]) for n in range(5)], complex)
    both = np.concatenate([lags[:0:-1].conj(), lags])
    steps = np.arange(_WHITENING_ORDER)
    matrix = both[_WHITENING_ORDER + steps[:, None] - steps]
    taps = np.concatenate([[1], -np.linalg.pinv(matrix) @ lags[1:]])
    x, y = (np.convolve(values, taps, "valid") for values in (sent, frame[: sent.size]))
    return complex(np.vdot(x, y) / np.vdot(x, x))


def _estimate(recorded: Array, sent: Array, ratio: float, layout: Layout) -> tuple[Array, Array]:
    """The gains, and the noise that a receiver should assume beside them."""
    pilots, solver = len(sent), np.linalg.pinv(sent)
    known = recorded[:, :, :pilots].astype(complex)
    fit = solver @ known
    gains, excess = fit.swapaxes(2, 3), float(_power(solver).sum())
    noise = np.full(len(recorded), np.nan)
    if layout.coloured:
        excess = 0
        if pilots >= 2 * _WHITENING_ORDER:
            gains[:, 0, 0, 0] = [_whitened_gain(y.ravel(), sent[:, 0]) for y in recorded]
    elif pilots > layout.streams:
        noise = _power(known - sent @ fit).mean((1, 2, 3)) * pilots / (pilots - layout.streams)
    power = _power(gains).sum(-1).mean((1, 2))
    if not np.isnan(ratio):
        noise = ratio * power / (1 + ratio * excess)
    share = np.ones_like(power)
    if layout.streams > 1:
        share = np.maximum(1 - noise * excess / np.where(power > 0, power, 1), 0.25)
    return gains * share[:, None, None, None], noise * (1 + share * excess)


def _levelled(data: Array, gains: Array, noise: Array, layout: Layout) -> Frames:
    """One gain is divided out. Several are scaled by a power of two, which rounds nothing."""
    power = _power(gains).sum(-1).mean((1, 2))
    heard = power > 0
    power = np.where(heard, power, 1)
    if layout.one_gain and gains[0].size == 1:
        factor = gains.reshape(-1).conj() / power
    else:
        factor = heard * 2.0 ** -np.round(np.log2(power) / 2)
    scale = factor[:, None, None, None]
    samples = (data * scale).astype(np.complex64).reshape(len(data), -1, layout.channels)
    noise = np.where(heard, noise * _power(factor), 1)
    return Frames(samples, (gains * scale).astype(np.complex64), noise)


def frames_of(recording: Recording, fields: Fields, layout: Layout) -> Frames:
    instants, channels = recording.samples.shape
    if channels != layout.channels:
        raise ValueError(f"core:num_channels is {channels}, expected {layout.channels}")
    sent = _pilots_of(fields, layout.streams)
    length = layout.blocks * (len(sent) + layout.vectors)
    if not instants or instants % length:
        raise ValueError(f"the length is {instants} samples, expected whole frames of {length}")
    count = instants // length
    recorded = recording.samples.reshape(count, layout.blocks, -1, channels)
    data = recorded[:, :, len(sent) :]
    gains, unit = _stated_gains(fields, layout, count), fields.take("unit")
    noise = float(fields.take("noise_variance", np.nan))
    if noise < 0:
        raise ValueError(f"softbit:noise_variance is {noise}, expected 0 or more")
    if noise == 0 and layout.one_gain and channels > 1:  # unknown, as in `softbit doa`
        noise = np.nan
    if gains is None and len(sent):
        return _levelled(data, *_estimate(recorded, sent, noise, layout), layout)
    if gains is None and layout.one_gain and channels == 1 and (unit or not np.isnan(noise)):
        gains = np.ones((count, 1, 1, 1), complex)
    if gains is None:
        return Frames(data.reshape(count, -1, channels), None, np.full(count, np.nan))
    units = np.full(count, unit or 1.0)
    if not unit and not np.isnan(noise):
        units[:] = [_fitted_unit(y, h, noise, recording.integers) for y, h in zip(data, gains)]
    return _levelled(data / units[:, None, None, None], gains, np.full(count, noise), layout)
