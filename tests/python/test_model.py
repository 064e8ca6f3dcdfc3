"""softbit.model: the same arithmetic file, from Python."""

from pathlib import Path

import numpy as np
import pytest
import softbit
from softbit import ldpc, model, qam, turbo

EXAMPLE = Path(__file__).resolve().parents[2] / "examples/arithmetic.json"


def received(code, blocks):
    random = np.random.default_rng(1)
    bits = random.integers(0, 2, (*blocks, code.k), np.uint8)
    sent = 1 - 2.0 * code.encode(bits)
    return bits, 2 * (sent + random.normal(0, 0.7, sent.shape)) / 0.7**2


@pytest.mark.parametrize("code", [turbo.Code(104, "lte"), ldpc.Code(2, 10)])
def test_blocks_come_back_whole_and_step_by_step(code):
    decoder = model.Decoder(model.Hardware(EXAMPLE), code)
    bits, llr = received(code, (2, 5))
    found = decoder.decode(llr, iterations=4, soft=True)
    assert np.array_equal(found.bits, bits)
    assert np.all(found.iterations == 4)

    decoder.begin(llr[1, 3])
    assert np.array_equal(
        decoder.read("channel").words, np.floor(4 * llr[1, 3] + 0.5).clip(-31, 31)
    )
    for _ in range(8 if isinstance(code, turbo.Code) else 4):
        decoder.step()
    posterior = decoder.read("posterior")
    assert np.array_equal(posterior.words * posterior.step, found.soft[1, 3])


def test_a_preset_has_the_kernels_soft_output():
    code = turbo.Code(200, "umts")
    llr = softbit.to_fixed(received(code, (3,))[1])
    decoder = model.Decoder(model.Hardware({"turbo": {"preset": "turbo"}}), code)
    assert np.array_equal(8 * decoder.decode(llr, soft=True).soft, code.decode(llr, soft=True).soft)


def test_a_wide_demapper_is_nearly_exact():
    keys = {"step": 0.01, "llr_bits": np.int64(16), "symbol_step": 2**-12, "symbol_bits": 16}
    demapper = model.Demapper(model.Hardware({"demapper": keys}), "16qam")
    symbols = np.random.default_rng(2).normal(size=(2, 9, 2)) @ [1, 1j]
    exact = qam.demap(symbols, "16qam", 0.5, engine="ref")
    assert np.allclose(demapper.demap(symbols, 0.5), exact, atol=0.01)
    assert demapper.read("symbols").words.size == 18


def test_refusals_name_their_cause():
    with pytest.raises(softbit.Error, match=r"turbo\.windw: unknown key"):
        model.Hardware({"turbo": {"windw": 8}})
    with pytest.raises(softbit.Error, match='"demapper" is missing'):
        model.Demapper(model.Hardware(EXAMPLE), "qpsk")
    decoder = model.Decoder(model.Hardware(EXAMPLE), turbo.Code(40, "lte"))
    with pytest.raises(ValueError, match="shape"):
        decoder.begin(np.zeros(131))
    decoder.begin(np.zeros(132))
    with pytest.raises(softbit.Error, match="no stage"):
        decoder.read("alpha")
