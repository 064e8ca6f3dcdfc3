"""sim coloured-noise."""

from harness import CliTest

REAL_FIR = "fir:1,2,3,4,5,6"
COMPLEX_FIR = "fir:" + ",".join(f"{n + 1}+{12 - n}j" for n in range(12))


class ColouredNoiseTest(CliTest):
    def point(self, *options):
        report = self.json("sim", "coloured-noise", "--threads", 1, *options)
        return report["points"][0]

    def test_the_fixed_engine_meets_a_floating_point_model_given_a_tenth_of_a_db(self):
        for noise, order, snr, rate in [
            ("ar:0.9", 1, -12.0, 0.22),
            ("ar:0.9", 0, -2.0, 0.16),
            ("ar:0.6", 1, -5.5, 0.13),
            (REAL_FIR, 1, -8.5, 0.25),
            (REAL_FIR, 2, -8.5, 0.23),
            (COMPLEX_FIR, 1, -11.25, 0.085),
        ]:
            link = ["--noise", noise, "--order", order, "--snr", f"{snr + 0.1:.2f}"]
            point = self.point(
                *link, "--algorithm", "logmap", "--stop", "agreement", "--errors", 40
            )
            self.assertTrue(0.25 * rate < point["fer"] < 1.2 * rate, (noise, order, point["fer"]))

    def test_given_a_fiftieth_of_a_db_the_kernels_equal_the_reference_on_the_same_frames(self):
        # The rates are those of `--engine ref`, from docs/results/coloured-noise.md. They have two
        # digits, and a few frames go either way: hence 5%, which is worth about 0.01 dB.
        for noise, order, snr, reference in [
            ("ar:0.9", 1, -12.0, 0.23),
            ("ar:0.9", 0, -2.0, 0.20),
            ("ar:0.6", 1, -5.5, 0.16),
            (REAL_FIR, 1, -8.5, 0.31),
            (REAL_FIR, 2, -8.5, 0.31),
            (COMPLEX_FIR, 1, -11.25, 0.089),
        ]:
            link = ["--noise", noise, "--order", order, "--snr", f"{snr + 0.02:.2f}"]
            point = self.point(
                *link, "--algorithm", "logmap", "--stop", "agreement", "--errors", 300
            )
            self.assertTrue(0.85 < point["fer"] / reference < 1.05, (noise, order, point["fer"]))

    def test_given_a_twentieth_of_a_db_8_bits_beat_16_on_the_same_frames(self):
        for noise, order, snr in [("ar:0.9", 1, -11.8), ("ar:0.6", 1, -5.4), (REAL_FIR, 2, -8.3)]:
            link = ["--noise", noise, "--order", order, "--max-frames", 600, "--errors", 600]
            wide = self.point(*link, "--snr", snr)["frame_errors"]
            narrow = self.point(*link, "--snr", f"{snr + 0.05:.2f}", "--metric-bits", 8)
            self.assertGreater(wide, 100)
            self.assertTrue(0.6 * wide < narrow["frame_errors"] < wide, (noise, wide, narrow))

    def test_with_8_bits_a_prior_still_overrules_a_burst_of_noise(self):
        # Without prediction, a limit of 8 nats on the priors fails three times as many frames.
        link = ["--order", 0, "--snr", -1.5, "--max-frames", 2000, "--errors", 2000]
        wide, narrow = (self.point(*link, "--metric-bits", n)["frame_errors"] for n in (16, 8))
        self.assertAlmostEqual(narrow / wide, 1, delta=0.2)

    def test_the_engines_and_the_predictors_see_the_same_frames(self):
        link = ["--k", 100, "--snr", -14, "--max-frames", 20, "--iterations", 2]
        exact = self.point(*link, "--engine", "ref")["bit_errors"]
        self.assertGreater(exact, 100)
        self.assertAlmostEqual(self.point(*link)["bit_errors"] / exact, 1, delta=0.1)
        estimated = self.point(*link, "--predictor", "estimated")["bit_errors"]
        self.assertAlmostEqual(estimated / exact, 1, delta=0.2)

    def test_bpsk_in_complex_noise(self):
        link = ["--noise", "ar:0.6+0.7j", "--modulation", "bpsk", "--snr", -7, "--max-frames", 20]
        self.assertEqual(self.point(*link, "--order", 0)["frame_errors"], 20)
        self.assertEqual(self.point(*link, "--order", 1)["frame_errors"], 0)

    def test_a_bad_model_is_refused_by_name(self):
        for noise, saying in [
            ("ar:1", "unstable"),
            ("ar:-1.2", "unstable"),
            ("ar:0.8+0.7j", "unstable"),
            ("ar:0.5,0.2", "expected ar:A"),
            ("ar:nan", "expected ar:A"),
            ("fir:", "expected ar:A"),
            ("fir:1,2+", "expected ar:A"),
            ("pink", "expected ar:A"),
            ("fir:0,0", "energy"),
        ]:
            self.refused("sim", "coloured-noise", "--noise", noise, saying=["--noise", saying])
        self.refused("sim", "coloured-noise", "--order", 5, saying=["--order", "4"])
