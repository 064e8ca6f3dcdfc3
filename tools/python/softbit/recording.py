"""The five published receivers on a SigMF recording, as `softbit receive` runs them."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from . import (
    array,
    coloured_noise,
    doa,
    interleaver,
    joint_source,
    qam,
    rotated,
    sigmf,
    space_time,
    turbo,
)
from ._arrays import Array, Bits
from ._frames import Fields, Frames, Layout, frames_of, pilot_symbols

__all__ = ["doa_code", "pilot_symbols", "receive"]

_PAPERS_SOURCE = "00:0.33,01:0.30,11:0.18,1010:0.10,10010:0.09"
_ESTIMATORS = {"ca": "code-aided", "nda": "non-data-aided"}


def _gains_of(frames: Frames, *, with_noise: bool = True) -> Array:
    if frames.gains is None:
        raise ValueError("the channel is unknown, expected softbit:channel_gains or pilots")
    if with_noise and np.isnan(frames.noise_variance).any():
        raise ValueError("softbit:noise_variance is missing, expected it or more pilots")
    return frames.gains


def _noise_lags(fields: Fields, order: int) -> Array | None:
    """The autocorrelation at variance 1, if the noise is described."""
    model, taps = fields.take("noise"), fields.take("noise_filter")
    if model is not None:
        kind, _, numbers = str(model).partition(":")
        if taps is not None or kind not in ("ar", "fir"):
            raise ValueError(f"softbit:noise is {model!r}, expected ar: or fir:, and no filter")
        taps = [complex(number.replace("i", "j")) for number in numbers.split(",")]
        if kind == "ar":
            (pole,) = taps
            return np.asarray(pole ** np.arange(max(order, 1) + 1))
    if taps is None:
        return None
    padded = np.concatenate([taps, np.zeros(max(order, 1))])
    lags = np.correlate(padded, np.asarray(taps), "valid")
    return np.asarray(lags / lags[0])


def _coloured_noise(recording: sigmf.Recording, fields: Fields, engine: str) -> Bits:
    k, order, seed = (
        fields.take("k", 1000),
        fields.take("order", 1),
        fields.take("interleaver_seed", 1),
    )
    lags = _noise_lags(fields, order)
    usual = "qpsk" if lags is not None and lags.imag.any() else "bpsk-real"
    permutation = fields.take("interleaver", interleaver.random(k, seed=seed))
    if len(permutation) != k:
        raise ValueError(f"softbit:interleaver has {len(permutation)} entries, expected {k}")
    modulation = fields.choice("modulation", "bpsk-real", "qpsk", default=usual)
    link = coloured_noise.Link(
        permutation,
        order,
        modulation=modulation,
        metric_bits=fields.take("metric_bits", 16),
        engine=engine,
    )
    frames = frames_of(recording, fields, Layout(link.symbols, one_gain=True, coloured=True))
    _gains_of(frames, with_noise=False)
    known = fields.choice("predictor", "known", "estimated") == "known"
    options = fields.stated("algorithm", "iterations", "stop")
    fields.finish("coloured-noise")
    decoded = []
    for samples, variance in zip(frames.samples[..., 0], frames.noise_variance):
        model = None
        if known and lags is not None and not np.isnan(variance):
            taps = coloured_noise.design(lags[: order + 1], engine="ref").taps
            model = coloured_noise.NoiseModel(variance * (1 if samples.imag.any() else 2), taps)
        decoded.append(link.receive(samples, model, **options).bits)
    return np.stack(decoded)


def _joint_source(recording: sigmf.Recording, fields: Fields, engine: str) -> Bits:
    k, scheme = fields.take("k", 4096), fields.take("scheme", 4)
    if scheme not in (1, 2, 3, 4):
        raise ValueError(f"softbit:scheme is {scheme!r}, expected 1 to 4")
    points = fields.take("constellation")
    if points is None:
        points = fields.take("modulation", "16qam")
    else:
        points = points / np.sqrt(np.mean(np.abs(points) ** 2))
    bits = qam.bits_per_symbol(points)
    like = {2: "qpsk", 4: "16qam", 6: "64qam"}.get(bits)
    if not like and scheme % 2 == 0:
        raise ValueError(f"softbit:scheme is {scheme}, which needs 4, 16 or 64 points")
    words = (entry.split(":") for entry in fields.take("source_code", _PAPERS_SOURCE).split(","))
    source = joint_source.SourceCode({word: float(chance) for word, chance in words})
    link = joint_source.Link(
        source if scheme >= 3 else None,
        k,
        modulation=like or "qpsk",
        mapping="standard" if scheme % 2 else "prioritised",
        metric_bits=fields.take("metric_bits", 16),
        engine=engine,
    )
    frames = frames_of(recording, fields, Layout(-(-(3 * k + 12) // bits), one_gain=True))
    _gains_of(frames)
    algorithm = fields.take("algorithm", "scaled" if scheme >= 3 else "maxlog")
    options = fields.stated("iterations")
    fields.finish("joint-source")
    llr = [
        qam.demap(samples, points, float(variance), algorithm=algorithm, engine=engine)
        for samples, variance in zip(frames.samples[..., 0], frames.noise_variance)
    ]
    return link.decode(np.stack(llr)[:, : 3 * k + 12], algorithm=algorithm, **options).bits


def _reordered(order: Array, bit_interleaver: Any) -> Array:
    if bit_interleaver is None:
        return order
    if interleaver.invert(bit_interleaver).size != order.size:
        raise ValueError(f"softbit:bit_interleaver: expected {order.size} entries")
    return np.asarray(np.sort(order)[bit_interleaver])


def _space_time(recording: sigmf.Recording, fields: Fields, engine: str) -> Bits:
    antennas = fields.channels("antennas", recording.samples.shape[1])
    streams, blocks = fields.take("streams", antennas), fields.take("fading_blocks", 1)
    modulation, seed = fields.take("modulation", "qpsk"), fields.take("interleaver_seed", 1)
    vector_bits = streams * qam.bits_per_symbol(modulation)
    unit = (vector_bits * blocks % 2 + 1) * blocks
    vectors = fields.take("vectors", -(-2080 // (streams * unit)) * unit)
    length, spread = vectors * vector_bits, fields.take("spread", 0)
    order = space_time.published_code(length, seed=seed).order()
    code = turbo.Code(
        length // 2 - 2,
        [turbo.Constituent(0o7, [0o5], "interleaved"), turbo.Constituent(0o7, [0o5], "none")],
        fields.take("interleaver", interleaver.random(length // 2, seed=seed, spread=spread)),
        order=_reordered(order, fields.take("bit_interleaver")),
    )
    link = space_time.Link(
        code,
        streams,
        antennas,
        fading_blocks=blocks,
        modulation=modulation,
        metric_bits=fields.take("metric_bits", 16),
        engine=engine,
    )
    frames = frames_of(recording, fields, Layout(vectors // blocks, antennas, streams, blocks))
    options = fields.stated(
        "cancellations", "canceller", "algorithm", "iterations", "stop", "scale"
    )
    if options.get("scale", 1) < 1 and options.get("algorithm") == "maxlog":
        options["algorithm"] = "scaled"
    fields.finish("space-time")
    return link.receive(frames.samples, _gains_of(frames), frames.noise_variance, **options).bits


def _rotated(recording: sigmf.Recording, fields: Fields, engine: str) -> Bits:
    blocks = fields.channels("blocks", recording.samples.shape[1])
    usual = "bpsk-real" if blocks == 6 else "qpsk"
    modulation = fields.choice("modulation", "bpsk-real", "qpsk", "16qam", "64qam", default=usual)
    length = fields.take("constraint_length", 3)
    usual_bits = {6: 80, 8: 40}.get(blocks, 50) * blocks * qam.bits_per_symbol(modulation)
    equaliser = fields.choice("equaliser", "dfe", "mmse", "widely-linear", "exact")
    permutation = fields.take("interleaver")
    link = rotated.Link(
        fields.take("k", usual_bits // 2 - length + 1),
        blocks,
        modulation=modulation,
        rotation=fields.take("rotation", "dft"),
        constraint_length=length,
        interleavers=None if permutation is None else [permutation] * blocks,
        equaliser="dfe" if equaliser == "mmse" else equaliser,
        metric_bits=fields.take("metric_bits", 16),
        engine=engine,
    )
    frames = frames_of(recording, fields, Layout(link.vectors, blocks))
    options: dict[str, Any] = {"algorithm": "logmap", "passes": 1 if equaliser == "mmse" else 3}
    stated = fields.stated("algorithm", "passes", "iterations", "feedback", "carry_over")
    if equaliser == "mmse" and stated.get("passes", 1) != 1:
        raise ValueError(f"softbit:passes is {stated['passes']}, expected 1 with mmse")
    fields.finish("rotated-dfe")
    each = zip(frames.samples, _gains_of(frames)[:, 0, :, 0], frames.noise_variance.tolist())
    return np.stack([link.receive(*frame, **{**options, **stated}).bits for frame in each])


def doa_code(
    slots: int,
    rate: float = 0.5,
    seed: int = 1,
    *,
    turbo_interleaver: Any = None,
    bit_interleaver: Any = None,
) -> turbo.Code:
    """The code of the direction-finding link, for a frame whose symbols hold `slots` bits."""
    if not 0.33 <= rate <= 0.95:
        raise ValueError(f"rate is {rate}, expected 1/3 to 0.95")
    k = int((slots - 12) * rate + 1e-6)
    parities, steps = min(slots - 12 - k, 2 * k), np.arange(k)
    names = [8 * steps, 8 * np.repeat(k + np.arange(3), 4) + np.tile([0, 1, 4, 5], 3)]
    for encoder, phase in enumerate([k - 1, 0]):
        so_far = (np.arange(k + 1) * ((parities + 1 - encoder) // 2) + phase) // k
        names.append(8 * steps[np.diff(so_far) > 0] + 4 * encoder + 1)
    order = np.sort(np.concatenate(names))
    order = order[interleaver.random(order.size, seed=2 * seed + 1)]
    if turbo_interleaver is None:
        turbo_interleaver = interleaver.random(k, seed=2 * seed)
    pair = [turbo.Constituent(0o13, [0o15])] * 2
    return turbo.Code(k, pair, turbo_interleaver, order=_reordered(order, bit_interleaver))


def _wave_gain(positions: Array, gains: Array) -> complex:
    """The gain at the origin of the wave that best fits each antenna's gain."""
    steps = int(64 * 2 * np.pi * np.linalg.norm(positions, axis=1).max()) + 16
    waves = array.steer(positions, 2 * np.pi * np.arange(steps) / steps, engine="ref")
    fits = waves.conj() @ gains / len(gains)
    return complex(fits[np.abs(fits).argmax()])


def _doa(recording: sigmf.Recording, fields: Fields, engine: str) -> Bits:
    antennas = fields.channels("antennas", recording.samples.shape[1])
    positions, count = np.asarray(fields.take("positions", [])), fields.take("snapshots", 206)
    if positions.shape != (antennas, 2):
        raise ValueError(f"softbit:positions is {positions.shape}, expected ({antennas}, 2)")
    modulation = fields.take("modulation", "16qam")
    code = doa_code(
        count * qam.bits_per_symbol(modulation),
        fields.take("rate", 0.5),
        fields.take("interleaver_seed", 1),
        turbo_interleaver=fields.take("interleaver"),
        bit_interleaver=fields.take("bit_interleaver"),
    )
    frames = frames_of(recording, fields, Layout(count, antennas, one_gain=True))
    from_pilots = frames.gains is not None and frames.gains[0].size > 1
    if from_pilots:  # the phase is that at the centre, where an error in the angle does not turn it
        positions = positions - positions.mean(0)
    receiver = doa.Receiver(
        positions,
        modulation,
        code,
        max_snapshots=count,
        metric_bits=fields.take("metric_bits", 16),
        engine=engine,
    )
    options = fields.stated("algorithm", "iterations")
    options["estimator"] = _ESTIMATORS[fields.choice("estimator", *_ESTIMATORS)]
    fields.take("true_angle_deg")
    fields.finish("doa")
    decoded: list[Any] = []
    for i, (samples, variance) in enumerate(zip(frames.samples, frames.noise_variance.tolist())):
        gain = None
        if frames.gains is not None:
            gain = _wave_gain(positions, frames.gains[i].ravel()) if from_pilots else 1
        noise = variance if variance > 0 and not from_pilots else None
        decoded.append(receiver.receive(samples.T, noise, gain=gain, **options).bits)
    return np.stack(decoded)


_RECEIVERS = {
    "coloured-noise": _coloured_noise,
    "joint-source": _joint_source,
    "space-time": _space_time,
    "rotated-dfe": _rotated,
    "doa": _doa,
}


def receive(
    recording: sigmf.Recording | str | os.PathLike[str], *, engine: str = "auto", **fields: Any
) -> Bits:
    """The bits (frames, k), right or wrong.

    Keywords supply or override fields, `link` too; None removes one.
    """
    if not isinstance(recording, sigmf.Recording):
        recording = sigmf.read(recording)
    merged = Fields({**recording.fields, **fields})
    link = merged.take("link")
    if link not in _RECEIVERS:
        raise ValueError(f"softbit:link is {link!r}, expected one of {', '.join(_RECEIVERS)}")
    return _RECEIVERS[link](recording, merged, engine)
