import numpy as np
import softbit
from softbit import ldpc
from support import Case, on_each_engine

TABLE = [[0, 3, -1, 7, 1, 0, -1], [5, -1, 9, 2, 0, 0, 0], [11, 6, 4, -1, 1, -1, 0]]


class Ldpc(Case):
    @on_each_engine
    def test_a_batch_comes_back(self, engine):
        code = ldpc.Code(2, 20, rows=14, fillers=13, engine=engine)
        self.assertEqual((code.k, code.length, code.soft_length), (187, 440, 480))
        bits = self.bits(2, 3, code.k)
        sent = code.encode(bits)
        for algorithm in ["scaled", "logmap"]:
            got = code.decode(self.llr(sent), algorithm=algorithm, stop="parity")
            self.same(got.bits, bits)
            self.assertTrue(got.stopped.all() and (got.iterations < 10).all())
        self.same(code.decode(self.llr(sent) * 1e-6, soft=True).soft[..., 40:] < 0, sent == 1)

    @on_each_engine
    def test_a_table(self, engine):
        code = ldpc.Code(TABLE, 31, engine=engine)
        bits = self.bits(code.k)
        columns = code.encode(bits).reshape(7, 31)
        for row in TABLE:
            rolled = [np.roll(column, -shift) for column, shift in zip(columns, row) if shift >= 0]
            self.assertFalse((np.sum(rolled, axis=0) % 2).any())
        self.same(code.decode(self.llr(columns.ravel(), 0.15)).bits, bits)

    def test_silence_does_not_pass(self):
        code = ldpc.Code(1, 8)
        self.assertFalse(code.decode(np.zeros(code.length), stop="crc24a").stopped)

    def test_refusals(self):
        self.assertEqual(len(ldpc.lifting_sizes()), 51)
        with self.assertRaisesRegex(softbit.Error, "96 or 104"):
            ldpc.Code(1, 100)
        with self.assertRaisesRegex(softbit.Error, "rows"):
            ldpc.Code(2, 96, rows=46)
        with self.assertRaisesRegex(ValueError, "rows"):
            ldpc.Code(TABLE, 96, rows=2)
        with self.assertRaisesRegex(ValueError, "528"):
            ldpc.Code(1, 8).decode(np.zeros(500))
