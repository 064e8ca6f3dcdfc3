"""The receivers around a transport block decode what a plain receiver cannot."""

import numpy as np
from softbit import Error, array, chain, doa, lte, nr, qam, turbo
from support import Case, on_each_engine, pairs

BLOCKS = [
    (lte, lte.Transmission(tbs=600, symbols=300, modulation="16qam", c_init=77)),
    (nr, nr.Transmission(600, 300, "16qam", 0.5, c_init=77)),
]


class Chains(Case):
    def coloured(self, shape, variance, pole=0.9):
        noise = self.noise(shape, variance * (1 - pole**2))
        for n in range(1, shape[-1]):
            noise[..., n] += pole * noise[..., n - 1]
        return noise

    @on_each_engine
    def test_extrinsics_restore_erased_bits(self, engine):
        guarded = lte.Transmission(
            tbs=200, symbols=400, modulation="qpsk", channel="sl-sch", guard_symbol=True
        )
        layered = lte.Transmission(200, 384, "qpsk", channel="ul-sch", layers=2, scrambler_offset=9)
        narrow = lte.Transmission(200, 432, "qpsk", channel="npusch", tones=3, unscrambled=True)
        for standard, sent in [*BLOCKS, (lte, guarded), (lte, layered), (lte, narrow)]:
            decoder, bits = chain.Chain(sent, engine=engine), self.bits(sent.tbs)
            coded = standard.encode(bits, sent)[: decoder.sent_bits]
            llr = 4 - 8.0 * coded
            llr[::11] = 0
            got = decoder.decode(llr)
            self.same([got.crc_ok, got.passes], [True, 1])
            self.same(got.bits, bits)
            self.same(got.extrinsic[got.extrinsic != 0] < 0, coded[got.extrinsic != 0])
            self.assertGreater(np.mean(got.extrinsic[::11] != 0), 0.8)

    @on_each_engine
    def test_a_decoded_block_is_not_given_again_for_the_next(self, engine):
        for standard, sent in BLOCKS:
            decoder = chain.Chain(sent, engine=engine)
            for bits in self.bits(2, sent.tbs):
                self.same(decoder.decode(4 - 8.0 * standard.encode(bits, sent)).bits, bits)

    @on_each_engine
    def test_mimo(self, engine):
        for standard, sent in BLOCKS:
            bits, channels = self.bits(2, 600), self.noise((2, 75, 5, 4), 1 / 4)
            symbols = standard.transmit(bits, sent).reshape(2, 75, 4, 1)
            received = self.noisy((channels @ symbols)[..., 0], 0.05)
            decoder = chain.Chain(sent, engine=engine)
            self.same(decoder.receive_mimo(received, channels, 0.05).bits, bits)
            self.same(decoder.receive_mimo(pairs(received), pairs(channels), 0.05).bits, bits)

    @on_each_engine
    def test_coloured_noise(self, engine):
        for standard, sent in BLOCKS:
            bits = self.bits(2, 600)
            received = standard.transmit(bits, sent) + self.coloured((2, 300), 0.35, pole=0.95)
            self.assertFalse(standard.receive(received, sent, 0.35).crc_ok.any())
            decoder = chain.Chain(sent, engine=engine)
            self.same(decoder.receive_coloured(received).bits, bits)
            self.same(decoder.receive_coloured(pairs(received, 256)).bits, bits)

    @on_each_engine
    def test_direction_finding(self, engine):
        positions = array.linear(4)
        finder = doa.Receiver(positions, "16qam", max_snapshots=300, engine=engine)
        for standard, sent in BLOCKS:
            bits = self.bits(600)
            waves = array.steer(positions, 0.4)[:, None] * standard.transmit(bits, sent)
            got = chain.Chain(sent, engine=engine).receive_doa(finder, self.noisy(waves * -1j, 0.3))
            self.same(got.bits, bits)
            self.same([got.direction.angle, got.direction.phase], [0.4, -np.pi / 2], 0.1)

    @on_each_engine
    def test_the_whitener_serves_another_decoder(self, engine):
        code, bits = turbo.Code(600, "umts"), self.bits(600)
        coded = code.encode(bits)
        received = qam.modulate(coded, "qpsk") + self.coloured((coded.size // 2,), 4)
        llr, _ = chain.whiten(received, "qpsk", engine=engine)
        self.same(code.decode(llr).bits, bits)
        _, model = chain.whiten(received, "qpsk", 20 - 40.0 * coded, engine=engine)
        self.same(model.taps, [0.9], 0.05)

    def test_what_does_not_fit_is_refused(self):
        decoder = chain.Chain(BLOCKS[0][1])
        with self.assertRaisesRegex(ValueError, r"expected \(\.\.\., 300\)"):
            decoder.receive_coloured(np.zeros(299, complex))
        with self.assertRaisesRegex(Error, "do not fill"):
            decoder.receive_mimo(np.zeros((43, 7), complex), np.zeros((43, 7, 7), complex), 1)
        finder = doa.Receiver(array.linear(2), "qpsk", max_snapshots=300)
        with self.assertRaisesRegex(Error, "modulation"):
            decoder.receive_doa(finder, np.zeros((2, 300), complex))
