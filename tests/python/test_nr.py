from dataclasses import replace

import numpy as np
import softbit
from softbit import lte, nr, qam
from support import Case, on_each_engine, pairs


class Chain(Case):
    @on_each_engine
    def test_a_worked_example(self, engine):
        def bits(text):
            return np.unpackbits(np.frombuffer(bytes.fromhex(text), np.uint8))

        sent = nr.Transmission(24, 24, "16qam", 0.3, c_init=5)
        self.assertEqual(sent.code_blocks(), [nr.CodeBlock(2, 7, 96, fillers=30)])
        self.same(nr.segment(bits("028303"), 0.3, engine=engine), [bits("02830310c8")])
        scrambled = nr.encode(bits("028303"), sent, engine=engine)
        self.same(nr.scramble(scrambled, 5, engine=engine), bits("aa041014eb15191645ea61c6"))

    def test_a_grant_gives_the_transmission(self):
        sent = nr.Transmission.granted(273, 14, 12, 27, mcs_table="qam256", layers=4, rv=2)
        self.assertEqual((sent.tbs, sent.code_rate, sent.rv), (1277992, 948 / 1024, 2))
        self.assertEqual((sent.sent_bits, len(sent.code_blocks())), (273 * 156 * 4 * 8, 152))
        sent = nr.Transmission.granted(1, 14, 24, 0, mcs_table="precoded", pi2_bpsk=True)
        self.assertEqual((sent.tbs, sent.sent_bits), (32, 144))

    @on_each_engine
    def test_a_batch_arrives_in_every_form(self, engine):
        for modulation in "pi2bpsk", "64qam":
            sent, bits = nr.Transmission(304, 500, modulation, 0.7, c_init=9), self.bits(2, 3, 304)
            symbols = self.noisy(nr.transmit(bits, sent, engine=engine), 0.05)
            llr = qam.demap(symbols, modulation, 0.05)
            for received in (
                nr.receive(symbols, sent, 0.05, engine=engine),
                nr.receive(pairs(symbols), sent, 0.05, algorithm="logmap", engine=engine),
                nr.decode(1e-4 * llr, sent, engine=engine),
                nr.decode(softbit.to_fixed(llr), sent, engine=engine),
            ):
                self.same(received.bits, bits)
                self.same(received.crc_ok, np.ones((2, 3)))
                self.same(received.block_ok, received.iterations > 0)

    @on_each_engine
    def test_harq(self, engine):
        first, bits = nr.Transmission(1032, 300, "16qam", 0.86), self.bits(1032)
        harq = nr.Harq(engine=engine)
        for sent, holds in (first, False), (replace(first, rv=2), True):
            symbols = self.noisy(nr.transmit(bits, sent), 0.15)
            received = nr.receive(symbols, sent, 0.15, harq=harq, engine=engine)
            self.assertEqual(received.crc_ok, holds)
        self.same(received.bits, bits)
        harq.reset()
        self.assertFalse(nr.receive(symbols, sent, 0.15, harq=harq, engine=engine).crc_ok)

    def test_refusals(self):
        sent = nr.Transmission(40, 66, "qpsk", 0.3)
        with self.assertRaisesRegex(softbit.Error, "25104 or 25128"):
            replace(sent, tbs=25112)
        with self.assertRaisesRegex(softbit.Error, "no code rate at this index"):
            nr.Transmission.granted(10, 14, 12, 29)
        with self.assertRaisesRegex(TypeError, "Harq of nr"):
            nr.decode(np.ones(132), sent, harq=lte.Harq())
        with self.assertRaisesRegex(ValueError, "whole 64qam symbols"):
            nr.interleave(self.bits(40), "64qam")


class Steps(Case):
    @on_each_engine
    def test_segments_join_again(self, engine):
        bits = self.bits(2, 3840)
        blocks = nr.segment(bits, 0.2, engine=engine)
        self.assertEqual(blocks.shape, (2, 2, 1956))
        blocks[1, 1, 5] ^= 1
        joined, crc_ok = nr.desegment(blocks, 3840, 0.2, engine=engine)
        self.same(joined[0], bits[0])
        self.same(crc_ok, [True, False])

    @on_each_engine
    def test_rate_matching_skips_the_fillers_and_wraps(self, engine):
        block = nr.CodeBlock(2, 7, 400, rv=1, fillers=30, soft_buffer_bits=300)
        places = [p for p in np.arange(77, 1000) % 300 if not 26 <= p < 56][:400]
        codeword, llr = self.bits(350), self.llr(self.bits(400))
        self.same(nr.rate_match(codeword, block, engine=engine), codeword[places])
        sums = np.bincount(places, llr, 350)
        self.same(nr.rate_dematch(llr, block, engine=engine), sums)
        self.same(nr.rate_dematch(softbit.to_fixed(llr), block), 8 * sums)

    @on_each_engine
    def test_the_interleaver_is_a_transposition(self, engine):
        bits, llr = self.bits(2, 600), self.llr(self.bits(600))
        wanted = bits.reshape(2, 6, 100).swapaxes(1, 2).reshape(2, 600)
        self.same(nr.interleave(bits, "64qam", engine=engine), wanted)
        self.same(nr.deinterleave(llr, "64qam", engine=engine), llr.reshape(100, 6).T.ravel())

    def test_layers(self):
        symbols = self.noise((2, 12), 1)
        by_layer = nr.map_layers(symbols, 3)
        self.same(by_layer[:, 1], symbols[:, 1::3])
        self.same(nr.demap_layers(by_layer), symbols)
