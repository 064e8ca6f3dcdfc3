"""LTE's uplink from samples to a payload, on frequency-selective channels."""

from harness import CliTest, isas
from test_sim import counts

NARROW = ["--resource-blocks", 6, "--modulation", "16qam", "--tbs", 1736]


class Uplink(CliTest):
    def run_it(self, *args):
        return self.json("sim", "uplink", "--threads", 1, *args)

    def point(self, snr, frames, *args):
        (point,) = self.run_it("--snr", snr, "--max-frames", frames, *args)["points"]
        return point

    def test_20_mhz_loses_under_a_tenth_of_a_decibel(self):
        """On the same frames, it does better than the reference does at 0.1 dB less."""
        fixed, ideal = self.point(18, 20), self.point(17.9, 20, "--engine", "ref")
        self.assertTrue(5 <= fixed["frame_errors"] <= ideal["frame_errors"] < 20)
        self.assertLess(fixed["bit_errors"], ideal["bit_errors"])

    def test_20_mhz_decodes_from_22_db_to_no_noise(self):
        for snr in 22, 40, 100:
            self.assertEqual(self.point(snr, 20)["frame_errors"], 0)

    def test_a_noisy_antenna_does_no_harm(self):
        """The first antenna sees the same channel and noise in both."""
        alone = self.point(10, 100, *NARROW, "--antennas", 1)["frame_errors"]
        helped = self.point(10, 100, *NARROW, "--imbalance", 25)["frame_errors"]
        self.assertTrue(10 < alone < 90)
        self.assertLessEqual(helped, alone + 3)

    def test_counts_do_not_depend_on_the_instruction_set(self):
        run = [*NARROW, "--snr", 4, "--max-frames", 10]
        expected = counts(self.run_it(*run))
        self.assertGreater(expected[0]["bit_errors"], 0)
        for isa in isas():
            self.assertEqual(counts(self.run_it(*run, "--isa", isa)), expected, isa)

    def test_refusals(self):
        for option, value in ("--resource-blocks", 7), ("--tbs", 90000), ("--screen", 8):
            self.refused("sim", "uplink", option, value, saying=option)
