"""The rotated-dfe scenario."""

import math

from harness import CliTest, isas
from test_sim import counts, texts

RUN = ["sim", "rotated-dfe", "--threads", 1]


class Rotated(CliTest):
    def point(self, *args):
        (point,) = self.json(*RUN, *args)["points"]
        return point

    def errors(self, *args):
        return self.point(*args, "--max-frames", 3200)["frame_errors"]

    def test_the_published_receivers_have_their_error_rates(self):
        for blocks, snr, dfe, mmse in [
            (3, 10, 0.035, 0.049),
            (6, 4, 0.041, 0.059),
            (8, 7, 0.038, 0.067),
        ]:
            for equaliser, rate in [("dfe", dfe), ("mmse", mmse)]:
                errors = self.errors("--blocks", blocks, "--snr", snr, "--equaliser", equaliser)
                self.assertAlmostEqual(errors, 3200 * rate, delta=3 * math.sqrt(3200 * rate))

    def test_the_reference_fails_the_same_frames(self):
        run = ["--snr", 3, "--max-frames", 40, "--passes", 2, "--iterations", 3]
        fixed, ideal = self.point(*run, "--loss"), self.point(*run, "--engine", "ref")
        self.assertGreater(ideal["frame_errors"], 10)
        self.assertAlmostEqual(fixed["ideal_ber"], ideal["ber"])
        self.assertAlmostEqual(fixed["frame_errors"], ideal["frame_errors"], delta=3)

    def test_outage(self):
        def outage(blocks, snr, *more, key="outage"):
            return self.point("--blocks", blocks, "--snr", snr, "--max-frames", 1, *more)[key]

        for blocks, snr, expected in [(3, 8, 0.020), (6, 2, 0.0093), (8, 6, 0.0046)]:
            self.assertAlmostEqual(outage(blocks, snr) / expected, 1, delta=0.03)
        self.assertAlmostEqual(outage(1, 10), 1 - math.exp(-1 / 10))
        # Two blocks at a high SNR: the area of (1 + a)(1 + b) < 4.
        self.assertAlmostEqual(outage(2, 60) * 1e12 / (4 * math.log(4) - 3), 1, delta=1e-3)
        # One block of QPSK carries a bit from 0.19 dB on.
        qpsk = outage(1, 20, "--constellation-outage", key="constellation_outage")
        self.assertAlmostEqual(qpsk / (1 - math.exp(-(10**0.019) / 100)), 1, delta=0.03)

    def test_each_better_receiver_is_better_on_the_same_frames(self):
        exact = ["--snr", 8, "--equaliser", "exact", "--rotation", "full-diversity"]
        best = [*exact, "--constraint-length", 2, "--carry-over", "--passes", 8, "--iterations", 2]
        self.assertLess(self.errors(*exact), 0.85 * self.errors("--snr", 8))
        self.assertLess(self.errors(*best), 0.85 * self.errors(*exact))
        six = ["--blocks", 6, "--snr", 3]
        published = self.errors(*six)
        self.assertLess(self.errors(*six, "--equaliser", "widely-linear"), 0.8 * published)
        self.assertLess(self.errors(*six, "--feedback", "posterior"), published)

    def test_16qam_and_imperfect_estimates(self):
        run = ["--modulation", "16qam", "--snr", 15, "--algorithm", "scaled"]
        known = self.point(*run, "--max-frames", 3200)
        self.assertTrue(known["outage"] < known["fer"] < 25 * known["outage"], known)
        self.assertGreater(self.errors(*run, "--pilots", 1), 1.5 * known["frame_errors"])
        self.assertGreater(
            self.errors(*run, "--estimation-error", 0.03), 1.5 * known["frame_errors"]
        )
        self.assertLess(self.errors(*run, "--pilots", 1000), 1.1 * known["frame_errors"])

    def test_counts_depend_on_the_seed_alone_and_60_db_is_clean(self):
        run = [*RUN, "--snr", "4,60", "--errors", 50, "--max-frames", 300]
        expected = counts(self.json(*run, "--plot", "p.svg"))
        self.assertEqual([point["frame_errors"] for point in expected], [50, 0])
        self.assertIn("outage, Gaussian inputs", texts(self.read("p.svg")))
        for more in [["--threads", 3], *(["--isa", isa] for isa in isas())]:
            self.assertEqual(counts(self.json(*run, *more)), expected, more)

    def test_bad_settings_are_refused(self):
        for more, words in [
            (["--k", 149], ["--k", "151"]),
            (["--blocks", 17], "--blocks"),
            (["--equaliser", "widely-linear"], "bpsk"),
            (["--equaliser", "exact", "--blocks", 8], "16 bits"),
            (["--equaliser", "exact", "--feedback", "posterior"], "--feedback"),
            (["--equaliser", "mmse", "--passes", 2], "--passes"),
            (["--constellation-outage", "--blocks", 8], "16 bits"),
            (["--engine", "ref", "--loss"], "--engine fixed"),
        ]:
            self.refused(*RUN, *more, saying=words)
