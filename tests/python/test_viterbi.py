"""softbit.viterbi."""

import numpy as np
import pytest
import softbit
from softbit import viterbi
from softbit.convolutional import Code

RNG = np.random.default_rng(1)


def noisy(codeword, deviation):
    return 1.0 - 2.0 * codeword + deviation * RNG.standard_normal(codeword.shape)


@pytest.mark.parametrize("engine", softbit.engines())
@pytest.mark.parametrize("gain", [1e-6, 1, 1e6])
def test_blocks_with_their_crcs(engine, gain):
    code = Code([0o133, 0o171, 0o165], ends="tail-biting", engine=engine)
    payloads = RNG.integers(0, 2, (2, 3, 24))
    blocks = np.concatenate([payloads, softbit.crc(payloads, "crc16") ^ 1], axis=-1)
    codewords = code.encode(blocks)
    llr = noisy(codewords, 0.5)
    llr = np.where(abs(llr) < 0.2, 0, llr)
    decided = viterbi.Decoder(code).decode(gain * llr, crc="crc16")
    assert np.array_equal(decided.bits, blocks)
    assert np.array_equal(decided.errors, (llr * (1.0 - 2 * codewords) < 0).sum(axis=-1))
    assert (decided.crc_remainder == 0xFFFF).all()
    assert viterbi.Decoder(code).decode(0 * llr[0, 0], crc="crc16").crc_remainder == -1


@pytest.mark.parametrize("kind", [np.float64, np.int8])
def test_a_punctured_stream_in_pieces(kind):
    code = Code([0o171, 0o133], ends="unknown-start")
    bits = RNG.integers(0, 2, 6000)
    sent = code.encode(bits)[np.tile([True, True, False, True, True, False], 2000)]
    llr = (30 * noisy(sent, 0.3)).astype(kind)
    stream = viterbi.Stream(code, puncturing=["101", "110"])
    pieces = [stream.decode(piece) for piece in np.split(llr[4:], [0, 1, 777])]
    decoded = np.concatenate([*pieces, stream.finish()])
    assert np.array_equal(decoded[20:-20], bits[23:-20])
    assert stream.state.locked
    assert stream.state.bits == len(decoded)


def test_refusals():
    with pytest.raises(softbit.Error, match="catastrophic"):
        viterbi.Decoder(Code([6, 5]))
    with pytest.raises(ValueError, match="2 rows"):
        viterbi.Stream(Code([7, 5]), puncturing=["101"])
    with pytest.raises(ValueError, match="no stream"):
        viterbi.Stream(Code([7, 5], engine="ref"))
