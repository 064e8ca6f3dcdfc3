import json
import math
from xml.etree import ElementTree

from harness import CliTest

SIM = ("sim", "doa", "--threads", 1)

# Modulation, rate and SNR: the blind error and bound, the code-aided ones, the data-aided bound.
EXPECTED = {
    ("16qam", "1/2", -2): (1.0e-4, 9.8e-5, 9.3e-5, 8.5e-5, 3.15e-5),
    ("16qam", "1/2", 2): (2.9e-5, 3.0e-5, 1.24e-5, 1.26e-5, 1.26e-5),
    ("16qam", "1/3", -2): (8.9e-5, 9.7e-5, 3.2e-5, 3.2e-5, 3.15e-5),
    ("64qam", "1/2", 6): (1.3e-5, 1.24e-5, 5.0e-6, 5.0e-6, 5.0e-6),
    ("64qam", "1/3", 2): (3.4e-5, 3.4e-5, 1.29e-5, 1.25e-5, 1.26e-5),
}


class Simulation(CliTest):
    def point(self, *args):
        return self.json(*SIM, "--algorithm", "logmap", *args)["points"][0]

    def test_errors_and_bounds_match_a_floating_point_model(self):
        for (modulation, rate, snr), expected in EXPECTED.items():
            link = ("--modulation", modulation, "--rate", rate, "--snr", snr, "--estimator")
            blind, coded = self.point(*link, "nda"), self.point(*link, "ca")
            got = (blind["mse"], blind["crlb"], coded["mse"], coded["crlb"], coded["crlb_da"])
            self.assertEqual(coded["frames"], 2000)
            for value, want in zip(got, expected):
                self.assertAlmostEqual(value / want, 1, delta=0.2, msg=link)

    def test_fixed_point_adds_little_on_the_same_frames(self):
        args = ("--snr", 2, "--max-frames", 30, "--iterations", 4)
        ratio = self.point(*args)["mse"] / self.point(*args, "--engine", "ref")["mse"]
        self.assertAlmostEqual(ratio, 1, delta=0.05)

    def test_an_unknown_phase_costs_what_a_reference_in_mid_array_does(self):
        centre = self.point("--snr", 2, "--reference", "centre", "--estimator", "da")
        unknown = self.point("--snr", 2, "--channel", "estimated")
        self.assertAlmostEqual(centre["crlb"] / 1.256e-5, 14 / 5, delta=0.01)
        self.assertAlmostEqual(unknown["mse"] / centre["crlb"], 1, delta=0.1)
        self.assertLess(unknown["fer"], 0.01)

    def test_the_interval_of_the_error_is_that_of_a_gaussian_angle(self):
        run = ("--snr", 6, "--estimator", "da", "-o", "r.json", "--max-frames")
        point = self.point(*run, 3000)
        reach = 1.96 * (2 / 3000) ** 0.5  # a squared Gaussian's variance is twice its mean squared
        self.assertAlmostEqual(math.log(point["mse_high"] / point["mse"]) / reach, 1, delta=0.08)
        self.assertAlmostEqual(point["mse_low"] * point["mse_high"] / point["mse"] ** 2, 1)

        older = json.loads(self.read("r.json"))
        del older["points"][0]["state"]["sums"][2:]
        self.write("r.json", json.dumps(older))
        self.assertIsNone(self.point(*run, 3100)["mse_low"])

    def test_the_plot_shows_the_three_bounds(self):
        self.softbit(*SIM, "--snr", "0,2", "--max-frames", 20, "--plot", "mse.svg")
        text = "".join(ElementTree.fromstring(self.read("mse.svg")).itertext())
        for label in ("Rao bound", "non-data-aided bound", "mean squared error"):
            self.assertIn(label, text)

    def test_bad_settings_are_refused_by_name(self):
        self.refused(*SIM, "--antennas", 1, saying=["--antennas", "one antenna"])
        self.refused(*SIM, "--spacing", 0, saying=["--spacing", "same place"])
        self.refused(*SIM, "--rate", "1/5", saying="--rate")
        self.refused(*SIM, "--snapshots", 3, saying="--snapshots")
        self.refused(*SIM, "--angle", 120, saying="--angle")
        self.refused(*SIM, "--modulation", "bpsk", saying="qpsk")
