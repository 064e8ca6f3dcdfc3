import numpy as np
import softbit
from softbit import fft
from support import Case, on_each_engine, pairs


class Transform(Case):
    @on_each_engine
    def test_floats_of_any_level_agree_with_numpy(self, engine):
        levels = np.array([[1e-20], [1], [1e12]])
        for points in 1, 6, 128, 1200, 1536:
            x = self.noise((3, points), 1)
            for ours, numpys in (fft.forward, np.fft.fft), (fft.inverse, np.fft.ifft):
                got = ours(x * levels, engine=engine) / levels
                self.same(got, numpys(x, norm="ortho"), 1e-12 if engine == "ref" else 0.006)

    def test_int16_shares_one_exponent(self):
        x = self.noise((2, 256), 1) * [[0.2], [2]]
        wanted = np.fft.fft(x, norm="ortho")
        self.same(fft.forward(pairs(x), exponent=1), pairs(wanted / 2), 20)
        got, exponent = fft.forward(pairs(x), exponent="auto")
        self.assertEqual(got.dtype, np.int16)
        self.same(got, pairs(wanted / 2.0**exponent), 8)

    def test_refusals(self):
        for samples, status in (np.ones(7), "FFT_POINTS"), ([1, np.nan], "NAN"):
            with self.assertRaises(softbit.Error) as caught:
                fft.forward(samples)
            self.assertEqual(caught.exception.status, f"SOFTBIT_ERR_{status}")
