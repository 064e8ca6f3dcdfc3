"""softbit.signal, against NumPy and against signals that are known between their samples."""

import numpy as np
import pytest
import softbit
from softbit import signal

RNG = np.random.default_rng(1)
ENGINES = softbit.engines()


def noise(*shape):
    return RNG.standard_normal(shape) + 1j * RNG.standard_normal(shape)


def error_db(got, wanted):
    return 20 * np.log10(np.linalg.norm(got - wanted) / np.linalg.norm(wanted) + 1e-30)


def tones(frequencies, times):
    return np.exp(2j * np.pi * np.outer(times, frequencies)).sum(axis=1)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("scale", [1e-60, 1, 1e60])
def test_shifting(engine, scale):
    x = scale * noise(2, 1000)
    wanted = x * np.exp(1j * (1 - 2 * np.pi * 49e3 / 1.92e6 * np.arange(1000)))
    assert error_db(signal.shift(x, -49e3, 1.92e6, phase=1, engine=engine), wanted) < -68


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("rate_in", "rate_out", "ppm"),
    [(19.2e6, 1.92e6, 0), (640e3, 1.92e6, 0), (2.048e6, 1.92e6, -61.5), (np.pi, 1, 3000)],
)
def test_resampling_keeps_the_band_and_stops_the_rest(engine, rate_in, rate_out, ppm):
    kept = np.array([-0.425, -0.1, 0.03, 0.3]) * min(rate_in, rate_out)
    stopped = np.array([0.575, -1.3] if rate_in > 3 * rate_out else []) * rate_out
    count = int(400 * rate_in / min(rate_in, rate_out))
    true_rate = rate_in * (1 + ppm / 1e6)
    x = tones([*kept, *stopped], np.arange(count) / true_rate)
    y = signal.resample(x, rate_in, rate_out, drift_ppm=ppm, engine=engine)
    assert len(y) == np.ceil(count * rate_out / true_rate)
    wanted = tones(kept, np.arange(len(y)) / rate_out)
    assert error_db(y[50:-50], wanted[50:-50]) < -60


def test_a_narrower_band():
    times = np.arange(2000)
    y = signal.resample(tones([0.03, 0.06], times), 1, 1, bandwidth=0.09)
    assert error_db(y[200:-200], tones([0.03], times)[200:-200]) < -60


@pytest.mark.parametrize("engine", ENGINES)
def test_correlating(engine):
    x, pattern = noise(3, 300), 1e-9 * noise(31)
    weight = np.abs(pattern.view(float)).sum()
    wanted = [np.correlate(row, pattern, "valid") / weight for row in x]
    assert error_db(signal.correlate(x, pattern, engine=engine), wanted) < -58
    assert signal.correlate(x[0, :5], pattern, engine=engine).shape == (0,)


def test_streams_equal_whole_signals():
    x = RNG.integers(-9000, 9000, (3000, 2)).astype(np.int16)
    pieces = np.split(x, [0, 1, 130, 2000])
    shifter, resampler = signal.Shifter(0.123), signal.Resampler(25, 6)
    resampler.follow(40)
    assert np.array_equal(np.vstack([shifter.shift(p) for p in pieces]), signal.shift(x, 0.123))
    resampled = np.vstack([*(resampler.resample(p) for p in pieces), resampler.finish()])
    assert np.array_equal(resampled, signal.resample(x, 25, 6, drift_ppm=40))


def test_a_stream_of_floats_is_retuned_without_a_jump():
    shifter = signal.Shifter(100, 8000, full_scale=5)
    first = shifter.shift(np.full(50, 5.0))
    shifter.tune(-300)
    turns = np.cumsum([0] + [100] * 50 + [-300] * 49) / 8000
    both = np.concatenate([first, shifter.shift(np.full(50, 5.0))])
    assert error_db(both, 5 * np.exp(2j * np.pi * turns)) < -70


def test_refusals():
    with pytest.raises(ValueError, match="beyond full_scale=1"):
        signal.Shifter(0.1).shift([2.0])
    with pytest.raises(ValueError, match="nan"):
        signal.shift([1, np.nan], 0.1)
    with pytest.raises(TypeError, match="pairs of floats"):
        signal.shift(np.full((9, 2), 200, np.uint8) - 127.5, 0.1)
    with pytest.raises(softbit.Error, match="256"):
        signal.resample([1.0], 1000, 1)
    with pytest.raises(softbit.Error, match="zeros"):
        signal.correlate([1.0], [0.0])
    with pytest.raises(ValueError, match="no stream"):
        signal.Resampler(1, 2, engine="ref")
