"""softbit.equalise, against NumPy's least squares and against what was sent."""

import numpy as np
import pytest
import softbit
from softbit import equalise, mmse
from support import pairs

each_engine = pytest.mark.parametrize("engine", softbit.engines())


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def noise(rng, *shape):
    return rng.normal(0, np.sqrt(0.5), (*shape, 2)) @ [1, 1j]


def qpsk(rng, *shape):
    return np.exp(0.5j * np.pi * (rng.integers(0, 4, shape) + 0.5))


def power(values):
    return np.mean(np.abs(values) ** 2)


@each_engine
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_the_fits_are_numpys(engine, scale, rng):
    grid, pilots, rows, firsts = noise(rng, 9, 60), qpsk(rng, 3, 10), [1, 4, 8], [5, 2, 0]
    fits = np.zeros((3, 60), complex)
    for r, (row, first) in enumerate(zip(rows, firsts)):
        at = np.arange(first, 60, 6)
        for k in range(60):
            near = np.argsort(np.abs(at - k - 0.1))[:5]
            seen = grid[row, at[near]] / pilots[r, near]
            fits[r, k] = np.polyfit(at[near] - k, seen, 2)[-1]
    slope, offset = np.polyfit(rows, fits, 1)
    options = {"first_subcarriers": firsts, "frequency_window": 5, "time_window": 3}
    got, _ = equalise.estimate(scale * grid, pilots, rows, engine=engine, **options)
    wanted = offset + np.outer(range(9), slope)
    np.testing.assert_allclose(got / scale, wanted, atol=1e-11 if engine == "ref" else 3e-3)


@each_engine
@pytest.mark.parametrize(("window", "nearest"), [(1, [0, 0, 0, 0, 1, 1, 2, 2]), (2, None)])
def test_a_symbol_takes_the_pilots_around_it(engine, window, nearest, rng):
    grid, rows = np.repeat(noise(rng, 8, 1), 4, axis=1), [1, 5, 6]
    got, _ = equalise.estimate(grid, np.ones((3, 4)), rows, time_window=window, engine=engine)
    seen = grid[rows, 0]
    line = np.interp(range(8), [0, *rows], [1.25 * seen[0] - 0.25 * seen[1], *seen])
    np.testing.assert_allclose(got[:, 2], seen[nearest] if nearest else line, atol=1e-3)


@each_engine
@pytest.mark.parametrize(
    ("subcarriers", "spacing", "step", "options"),
    [(1200, 1, 7, {}), (600, 6, 1, {}), (12, 1, 1, {}), (1, 1, 1, {"time_window": 6})],
)
def test_each_antennas_noise_is_unbiased(engine, subcarriers, spacing, step, options, rng):
    rows = step * np.arange(3000 * spacing // subcarriers)
    pilots, wanted = qpsk(rng, len(rows), subcarriers // spacing), np.array([0.1, 0.003])
    grid = np.sqrt(wanted)[:, None, None] * noise(rng, 2, rows[-1] + 1, subcarriers)
    grid[:, rows, ::spacing] += pilots * np.exp(0.02j * np.arange(0, subcarriers, spacing))
    _, got = equalise.estimate(grid, pilots, rows, engine=engine, **options)
    np.testing.assert_allclose(got, wanted, rtol=0.08)


def transmit_diversity(x, ports):
    """The matrices of TS 36.211 6.3.4.3."""
    if ports == 1:
        return x[None]
    sent = np.zeros((ports, len(x)), complex)
    for i in range(0, len(x), 2):
        port = i // 2 % 2 if ports == 4 else 0
        sent[port, i : i + 2] = x[i], x[i + 1]
        sent[port + ports // 2, i : i + 2] = -np.conj(x[i + 1]), np.conj(x[i])
    return sent / np.sqrt(2)


@each_engine
@pytest.mark.parametrize("ports", [1, 2, 4])
def test_combining_gives_what_was_sent_with_the_stated_variance(engine, ports, rng):
    x, gains, variances = qpsk(rng, 4002), np.array([[1], [8], [0.5]]), np.array([0.1, 30, 0.02])
    channels = gains * np.repeat(noise(rng, ports, 3, 2001), 2, axis=-1)
    clean = np.einsum("pan,pn->an", channels, transmit_diversity(x, ports))
    np.testing.assert_allclose(
        equalise.combine(clean, channels, variances, engine=engine)[0], x, atol=0.02
    )
    samples = clean + np.sqrt(variances)[:, None] * noise(rng, 3, 4002)
    got, stated = equalise.combine(samples, channels, variances, engine=engine)
    assert power((got - x) / np.sqrt(stated)) == pytest.approx(1, abs=0.05)
    snr = np.sum(np.abs(channels) ** 2 / variances[:, None], axis=(0, 1)) / ports
    assert np.mean(1 / stated) == pytest.approx(np.mean(snr), rel=0.03)


@each_engine
@pytest.mark.parametrize(("antennas", "streams"), [(2, 1), (2, 2), (4, 2), (4, 4)])
def test_mmse_on_a_grid_weights_each_antenna_by_its_noise(engine, antennas, streams, rng):
    gains = np.array([1, 10, 0.5, 3])[:antennas, None, None]
    variances = np.array([0.1, 40, 0.01, 0.2])[:antennas]
    x, channels = qpsk(rng, streams, 3, 25), gains * noise(rng, streams, antennas, 3, 25)
    samples = np.einsum("ialk,ilk->alk", channels, x)
    samples += np.sqrt(variances)[:, None, None] * noise(rng, antennas, 3, 25)
    h = channels.transpose(2, 3, 1, 0)
    adjoint = h.conj().swapaxes(2, 3)
    wiener = adjoint @ np.linalg.inv(h @ adjoint + np.diag(variances))
    bias = np.einsum("lkii->ilk", wiener @ h).real
    got, stated = mmse.detect_grid(1e9 * samples, 1e9 * channels, 1e18 * variances, engine=engine)
    np.testing.assert_allclose(got, np.einsum("lkia,alk->ilk", wiener, samples) / bias, atol=0.05)
    # Whitened, the weakest channels have some 100 steps, so rounding moves them by 0.4%.
    assert power(stated / (1 / bias - 1) - 1) < 0.01**2


@each_engine
def test_sc_fdma_is_the_unbiased_mmse_estimate(engine, rng):
    x, channel, variance = qpsk(rng, 3, 24), noise(rng, 24), 0.2
    channel[5] = 0
    matrix = channel[:, None] * np.fft.fft(np.eye(24), norm="ortho")
    samples = x @ matrix.T + np.sqrt(variance) * noise(rng, 3, 24)
    wiener = np.linalg.solve(matrix.conj().T @ matrix + variance * np.eye(24), matrix.conj().T)
    gain = (wiener @ matrix)[0, 0].real
    channels = np.broadcast_to(channel, (1, 3, 24))
    combined = equalise.combine(samples[None], channels, variance, engine=engine)
    weighted, stated = equalise.sc_fdma(*combined, engine=engine)
    got = np.fft.ifft(weighted, norm="ortho")
    np.testing.assert_allclose(got, samples @ wiener.T / gain, atol=3e-3)
    np.testing.assert_allclose(stated, 1 / gain - 1, rtol=1e-3)


@each_engine
def test_silence_is_erased(engine):
    estimates, variances = equalise.combine(np.ones((2, 6)), np.zeros((2, 6)), 0, engine=engine)
    for values, stated in (estimates, variances), equalise.sc_fdma(np.ones(6), variances):
        assert not values.any() and np.isinf(stated).all()


@each_engine
@pytest.mark.parametrize("ports", [1, 2, 4])
@pytest.mark.parametrize("quiet", [0, 3e-4, 1e-3])
def test_a_dead_or_quiet_antenna_costs_the_other_nothing(engine, ports, quiet, rng):
    levels = np.array([[1], [quiet]])
    channels = levels * np.repeat(noise(rng, ports, 2, 300), 2, axis=-1)
    samples = np.einsum("pan,pn->an", channels, transmit_diversity(qpsk(rng, 600), ports))
    samples += levels * noise(rng, 2, 600)
    # On whole steps, so that the reference has the same input.
    samples, channels = np.round(3000 * samples) / 4096, np.round(3000 * channels) / 4096
    variances = np.array([3000**2, max(round((3000 * quiet) ** 2), 1)]) / 4096**2
    for receive in equalise.combine, mmse.detect_grid:
        wanted, stated = receive(samples, channels, variances, engine="ref")
        got = receive(pairs(samples), pairs(channels), variances, engine=engine)[0]
        got = got if engine == "ref" else got @ [1, 1j] / 4096
        assert power(((got - wanted) / np.sqrt(stated))[stated < 2]) < 0.003


@each_engine
def test_pilots_of_another_magnitude_are_refused(engine):
    with pytest.raises(ValueError, match=r"magnitude 1\.41, expected 1"):
        equalise.estimate(np.ones((2, 6)), np.full((1, 6), 1 + 1j), [0], engine=engine)


def test_int16_stays_int16():
    pairs = np.full((1, 2, 6, 2), 2048, np.int16)
    channels, variances = equalise.estimate(pairs, np.ones((1, 6)), [0])
    assert channels.dtype == np.int16 and (channels == pairs).all() and variances == [2.0**-24]
    estimates, _ = equalise.combine(pairs, channels, variances)
    assert np.abs(estimates - [4096, 0]).max() <= 1


@each_engine
@pytest.mark.parametrize(
    ("status", "width", "rows", "options"),
    [
        ("PILOT_PLACES", 24, [3, 3], {}),
        ("PILOT_PLACES", 24, [0, 4], {}),
        ("PILOT_PLACES", 4, [0], {"first_subcarriers": [6]}),
        ("PILOT_SPACING", 1, [0], {}),
        ("PILOT_WINDOW", 24, [0], {"time_terms": 3}),
        ("NO_SPARE_PILOTS", 24, [0, 1], {"frequency_window": 1}),
    ],
)
def test_bad_pilots_are_refused_by_name(engine, status, width, rows, options):
    with pytest.raises(softbit.Error) as refusal:
        pilots = np.ones((len(rows), width))
        equalise.estimate(np.ones((4, 24)), pilots, rows, engine=engine, **options)
    assert refusal.value.status == f"SOFTBIT_ERR_{status}"


@each_engine
@pytest.mark.parametrize(
    ("status", "shape", "variance"),
    [("PORTS", (3, 1, 4), 1), ("PORTS", (2, 1, 5), 1), ("DIMENSIONS", (1, 17, 4), 1),
     ("NOISE_VARIANCE", (1, 1, 4), np.nan)],
)  # fmt: skip
def test_bad_combinations_are_refused_by_name(engine, status, shape, variance):
    with pytest.raises(softbit.Error) as refusal:
        equalise.combine(np.ones(shape[1:]), np.ones(shape), variance, engine=engine)
    assert refusal.value.status == f"SOFTBIT_ERR_{status}"
