import functools
import unittest

import numpy as np
import softbit


def on_each_engine(test):
    @functools.wraps(test)
    def run(self):
        for engine in softbit.engines():
            with self.subTest(engine=engine):
                test(self, engine)

    return run


class Case(unittest.TestCase):
    def setUp(self):
        self.rng = np.random.default_rng(1)

    def bits(self, *shape):
        return self.rng.integers(0, 2, shape, dtype=np.uint8)

    def noise(self, shape, variance):
        return self.rng.normal(0, np.sqrt(variance / 2), (*shape, 2)) @ [1, 1j]

    def noisy(self, symbols, variance):
        return symbols + self.noise(symbols.shape, variance)

    def llr(self, bits, variance=0.4):
        """In whole eighths of a nat, so that every engine sees the same."""
        received = 1 - 2.0 * bits + self.rng.normal(0, np.sqrt(variance), bits.shape)
        return np.round(16 * received / variance) / 8

    def same(self, got, wanted, within=0):
        self.assertEqual(np.shape(got), np.shape(wanted))
        np.testing.assert_allclose(got, wanted, rtol=0, atol=within)


def pairs(samples, one=4096):
    return np.round(np.stack([samples.real, samples.imag], axis=-1) * one).astype(np.int16)
