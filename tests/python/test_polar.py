import numpy as np
import softbit
from softbit import nr_control, polar
from support import Case, on_each_engine


class PlainCodes(Case):
    @on_each_engine
    def test_the_encoder_is_the_kronecker_power(self, engine):
        generator = np.ones((1, 1), int)
        for _ in range(5):
            generator = np.kron([[1, 0], [1, 1]], generator)
        frozen = self.bits(32)
        code = polar.Code(frozen, engine=engine)
        bits = self.bits(2, 3, code.k)
        self.same(code.encode(bits), bits @ generator[frozen == 0] % 2)

    @on_each_engine
    def test_a_batch_decodes_at_any_scale(self, engine):
        code = polar.Code(polar.frozen_set(256, 75), crc="crc11", engine=engine)
        bits = self.bits(2, 5, 64)
        llr = self.llr(code.encode(bits), 0.7)
        for given in llr, 1e-9 * llr, 1e9 * llr, (8 * llr).astype(np.int16):
            decoded = code.decode(given)
            self.same(decoded.bits, bits)
            self.same(decoded.passed, np.ones((2, 5)))
            self.assertTrue((decoded.detection > 1.39 * (64 + 10)).all())
        self.assertFalse(code.decode(np.zeros(256)).passed)

    def test_a_list_gains_over_one_path(self):
        code = polar.Code(polar.frozen_set(128, 75), crc="crc11")
        llr = self.llr(code.encode(self.bits(500, 64)), 0.6)
        one, eight = (np.sum(~code.decode(llr, list_size=size).passed) for size in (1, 8))
        self.assertGreater(one, 2 * eight)


class ControlChannels(Case):
    @on_each_engine
    def test_a_worked_example(self, engine):
        block = nr_control.Block("uci", 12, 32, c_init=None, engine=engine)
        sent = block.encode([0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0])
        self.assertEqual(np.packbits(sent).tobytes().hex(), "320ca256")

    @on_each_engine
    def test_each_channel_comes_back(self, engine):
        for channel, k, sent_bits, fields in [
            ("bch", 32, 864, {"ssb_max": 64, "ssb_index": 37}),
            ("dci", 39, 216, {"rnti": 0xFFFF}),
            ("uci", 2, 24, {"bits_per_symbol": 4}),
            ("uci", 9, 64, {}),
            ("uci", 401, 1501, {}),
        ]:
            block = nr_control.Block(channel, k, sent_bits, c_init=77, engine=engine, **fields)
            bits = self.bits(3, k)
            decoded = block.decode(self.llr(block.encode(bits)))
            self.same(decoded.bits, bits)
            self.assertTrue(decoded.passed.all())

    def test_the_search(self):
        bits = self.bits(41)
        llr = self.llr(nr_control.Block("dci", 41, 216, c_init=5, rnti=0x1234).encode(bits))
        candidates = [(llr[::-1], 41, 5), (llr, 40, 5), (llr, 41, 5), (llr, 41, 6)]
        for rntis in [7, 0x1234], None:
            (found,) = nr_control.search(candidates, rntis)
            self.assertEqual((found.candidate, found.rnti), (2, 0x1234))
            self.same(found.bits, bits)
        self.assertEqual(nr_control.search(candidates, [7]), [])
        self.assertEqual(nr_control.search(candidates, []), [])
        self.assertEqual(nr_control.search([]), [])

    def test_refusals_name_their_cause(self):
        with self.assertRaises(softbit.Error) as caught:
            nr_control.Block("dci", 40, 400, c_init=0)
        self.assertEqual(caught.exception.status, "SOFTBIT_ERR_DCI_SENT_BITS")
        with self.assertRaisesRegex(ValueError, "cell identity"):
            nr_control.Block("bch", 32, 864, c_init=None, ssb_max=4)
        with self.assertRaisesRegex(ValueError, "list_size is 33"):
            nr_control.Block("dci", 40, 108, c_init=0).decode(np.ones(108), list_size=33)
