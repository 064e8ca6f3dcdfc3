import dataclasses

import numpy as np
import softbit
from softbit import convolutional, lte, qam, turbo
from support import Case, on_each_engine, pairs

SIDELINK = lte.Transmission(6200, 3000, "16-QAM", c_init=510, channel="SL-SCH")


class TurboCode(Case):
    def test_the_block_sizes_are_the_librarys(self):
        at_least = softbit._library.function("lte_k_at_least")
        self.assertEqual(set(lte.BLOCK_SIZES), {at_least(n) for n in range(0, 6145, 8)})

    @on_each_engine
    def test_a_batch(self, engine):
        bits = self.bits(5, 24)
        bits = np.hstack([bits, softbit.crc(bits, "crc24a")])
        code = lte.turbo_encode(bits, engine=engine)
        self.same(code, turbo.Code(48, "lte").encode(bits))
        llr = self.llr(code)
        llr[3] = 0
        decoded = lte.turbo_decode(llr, stop="crc24a", soft=True, engine=engine)
        self.assertEqual(decoded.stopped.tolist(), [True, True, True, False, True])
        self.same(decoded.bits[decoded.stopped], bits[decoded.stopped])
        self.same(decoded.weakest, abs(decoded.soft).min(axis=1), 0.13)
        self.assertEqual(decoded.iterations[3], 8)

    def test_every_format_of_llr_gives_the_same(self):
        fixed = softbit.to_fixed(self.llr(lte.turbo_encode(self.bits(3, 6144)), 1), int8=True)
        wanted = lte.turbo_decode(fixed, soft=True).soft
        self.assertEqual(wanted.dtype, np.int16)
        self.same(lte.turbo_decode(fixed[1].astype(">i2"), soft=True).soft, wanted[1])
        for dtype in np.float16, np.float32, np.float64, np.longdouble:
            self.same(lte.turbo_decode((fixed / 8).astype(dtype), soft=True).soft, wanted / 8)

    def test_8_bit_metrics(self):
        bits = self.bits(2, 2048)
        llr = self.llr(lte.turbo_encode(bits))
        for index in [0, ...]:
            wide, narrow = (lte.turbo_decode(llr[index], soft=True, metric_bits=n) for n in (16, 8))
            self.same(narrow.bits, bits[index])
            self.assertLess(abs(narrow.soft).max(), abs(wide.soft).max())
        for options, words in [
            ({"metric_bits": 8, "algorithm": "Log-MAP"}, "logmap"),
            ({"metric_bits": 8, "engine": "ref"}, "ref"),
            ({"metric_bits": 0}, "8 or 16"),
        ]:
            with self.assertRaisesRegex(ValueError, f"metric_bits.*{words}"):
                lte.turbo_decode(llr, **options)

    def test_8_bit_metrics_in_the_general_decoder(self):
        bits = self.bits(5114)
        codes = [turbo.Code(5114, "umts", metric_bits=n) for n in (16, 8)]
        llr = self.llr(codes[0].encode(bits))
        wide, narrow = (code.decode(llr, soft=True) for code in codes)
        self.same(narrow.bits, bits)
        self.assertLess(abs(narrow.soft).max(), abs(wide.soft).max())
        with self.assertRaisesRegex(ValueError, "metric_bits.*logmap"):
            codes[1].decode(llr, algorithm="logmap")

    def test_an_empty_batch(self):
        self.assertEqual(lte.turbo_decode(np.zeros((0, 132))).bits.shape, (0, 40))


class Chain(Case):
    def test_8_bit_metrics(self):
        payload = self.bits(6200)
        symbols = self.noisy(lte.transmit(payload, SIDELINK), 0.02)
        self.same(lte.receive(symbols, SIDELINK, 0.02, metric_bits=8).bits, payload)
        with self.assertRaisesRegex(ValueError, "metric_bits.*logmap"):
            lte.receive(symbols, SIDELINK, 0.02, metric_bits=8, algorithm="logmap")

    def test_low_memory(self):
        symbols = self.noisy(lte.transmit(self.bits(6200), SIDELINK), 2)  # too much to decode
        usual, small = (lte.receive(symbols, SIDELINK, 2, low_memory=on) for on in (False, True))
        self.same(small.bits, usual.bits)
        with self.assertRaisesRegex(ValueError, "low_memory"):
            lte.receive(symbols, SIDELINK, 2, low_memory=True, algorithm="logmap")

    @on_each_engine
    def test_harq(self, engine):
        payload, harq = self.bits(400), lte.Harq(engine=engine)
        first = lte.Transmission(400, 240, "qpsk")
        for transmission, holds in (first, False), (dataclasses.replace(first, rv=2), True):
            symbols = self.noisy(lte.transmit(payload, transmission, engine=engine), 0.5)
            received = lte.receive(symbols, transmission, 0.5, harq=harq, engine=engine)
            self.assertEqual(received.crc_ok, holds)
        self.same(received.bits, payload)
        harq.reset()
        self.assertFalse(lte.decode(np.zeros(480), first, harq=harq, engine=engine).crc_ok)

    @on_each_engine
    def test_the_guard_column(self, engine):
        for guard, zeros in (False, 0), (True, 300):
            sent = dataclasses.replace(SIDELINK, modulation="1024qam", guard_symbol=guard)
            symbols = lte.transmit(self.bits(sent.tbs), sent, engine=engine)
            self.assertEqual(np.count_nonzero(symbols == 0), zeros)
            self.assertTrue(lte.receive(symbols, sent, 0.001, engine=engine).crc_ok)

    def test_the_uplink_has_its_own_columns_and_sizes(self):
        tbs, modulation = lte.transport_block_size(2, 21, mcs_table="uplink")
        self.assertEqual((tbs, modulation), (840, "64qam"))
        sent = dataclasses.replace(lte.Transmission(tbs, 288, modulation), channel="ul-sch")
        self.assertEqual((SIDELINK.interleaver_columns, sent.interleaver_columns), (10, 12))
        payload, plain = self.bits(tbs), dataclasses.replace(sent, unscrambled=True)
        late = lte.encode(payload, dataclasses.replace(sent, scrambler_offset=77))
        self.same(lte.scramble(late, 0, offset=77), lte.encode(payload, plain))

    def test_many_weak_repeats_are_not_rounded_before_they_are_summed(self):
        sent, payload = lte.Transmission(104, 512 * 198, "qpsk"), self.bits(104)
        llr = qam.demap(self.noisy(lte.transmit(payload, sent), 400), "qpsk", 400)
        for gain in 1e-6, 1, 1e6:
            self.same(lte.decode(gain * llr, sent).bits, payload)
        (block,) = sent.code_blocks()
        fixed, exact = (
            lte.rate_dematch(lte.descramble(llr, 0, engine=engine), block, engine=engine)
            for engine in ("auto", "ref")
        )
        self.same(fixed, exact, 0.1)

    def test_a_noise_estimate_for_each_window_weighs_a_jammed_part(self):
        sent, payload = lte.Transmission(1000, 1500, "16qam"), self.bits(1000)
        symbols = self.noisy(lte.transmit(payload, sent), 0.04)
        symbols[700:] += self.noise((800,), 20)
        variances = qam.estimate_noise(symbols, "16qam", window=100)
        self.assertTrue(variances[:700].max() < 0.1 < 10 < variances[700:].min())
        self.same(lte.decode(qam.demap(symbols, "16qam", variances), sent).bits, payload)

    def test_a_batch_in_fixed_point(self):
        payloads = self.bits(2, SIDELINK.tbs)
        symbols = lte.transmit(payloads, SIDELINK, fixed=True)
        symbols[1] = pairs(self.noise((3000,), 1))
        received = lte.receive(symbols, SIDELINK, [0.1, 1])
        self.assertEqual(received.block_ok.tolist(), [[True, True], [False, False]])
        self.same(received.bits[0], payloads[0])

    @on_each_engine
    def test_the_steps_make_up_the_chain(self, engine):
        on = {"engine": engine}
        payloads, plan = self.bits(2, SIDELINK.tbs), SIDELINK.code_blocks()
        codewords = [lte.turbo_encode(block, **on) for block in lte.segment(payloads, **on)]
        matched = np.hstack([lte.rate_match(*both, **on) for both in zip(codewords, plan)])
        sent = lte.scramble(lte.interleave(matched, SIDELINK, **on), SIDELINK.c_init, **on)
        self.same(sent, lte.encode(payloads, SIDELINK, **on))

        llr = qam.demap(lte.transmit(payloads, SIDELINK, **on), "16qam", 0.2)
        self.same(lte.decode(llr, SIDELINK, **on).bits, payloads)
        llr = lte.deinterleave(lte.descramble(llr, SIDELINK.c_init, **on), SIDELINK, **on)
        parts = zip(np.hsplit(llr, [plan[0].sent_bits]), plan)
        blocks = [lte.turbo_decode(lte.rate_dematch(*both, **on)).bits for both in parts]
        decoded, crc_ok = lte.desegment(blocks, SIDELINK.tbs, **on)
        self.same(decoded, payloads)
        self.assertTrue(crc_ok.all())

    @on_each_engine
    def test_convolutional_rate_matching(self, engine):
        code = convolutional.Code([0o133, 0o171, 0o165], ends="tail-biting").encode(self.bits(40))
        sent = lte.conv_rate_match(code, 240, engine=engine)
        self.same(lte.conv_rate_dematch(1 - 2.0 * sent, 40, engine=engine), 2 - 4.0 * code)
