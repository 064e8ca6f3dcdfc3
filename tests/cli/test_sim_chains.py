"""The scenarios around an LTE or NR transport block, and 8-bit metrics in the receivers."""

import json

from harness import CliTest, isas
from test_sim import counts

STANDARDS = ["lte", "nr"]
NEAR_THRESHOLD = [
    ["chain-mimo", "--ebn0", 7.25],
    ["chain-coloured-noise", "--snr", -10],
    ["chain-doa", "--snr", 0.25],
]


class Scenarios(CliTest):
    def run_it(self, name, *args):
        return self.json("sim", name, "--threads", 1, *args)

    def fer(self, name, *args):
        (point,) = self.run_it(name, "--max-frames", 200, *args)["points"]
        return point["fer"]

    def test_iterating_gains_1_2_db_over_linear_mmse(self):
        for standard, ebn0 in [("nr", 7.25), ("lte", 7.75)]:
            link = ["chain-mimo", "--standard", standard]
            self.assertLess(self.fer(*link, "--ebn0", ebn0), 0.1)
            plain = ["--plain", "--iterations", 20]
            self.assertGreater(self.fer(*link, *plain, "--ebn0", ebn0 + 1.2), 0.1)
            self.assertLess(self.fer(*link, *plain, "--ebn0", ebn0 + 2), 0.1)

    def test_noise_prediction_gains_8_db(self):
        for standard in STANDARDS:
            link = ["chain-coloured-noise", "--standard", standard]
            self.assertLess(self.fer(*link, "--snr", -9.75), 0.1)
            self.assertGreater(self.fer(*link, "--plain", "--snr", -1.75), 0.1)
            self.assertLess(self.fer(*link, "--plain", "--snr", -0.5), 0.1)

    def test_the_code_brings_the_angle_to_the_data_aided_bound(self):
        for standard in STANDARDS:
            link = ["chain-doa", "--standard", standard, "--snr", 1.5, "--max-frames", 300]
            for channel in ["known", "estimated"]:
                (aided,) = self.run_it(*link, "--channel", channel)["points"]
                self.assertLess(aided["fer"], 0.03)
                self.assertAlmostEqual(aided["mse"] / aided["crlb_da"], 1, delta=0.25)
            (blind,) = self.run_it(*link, "--plain")["points"]
            self.assertGreater(blind["mse"], 1.5 * blind["crlb_da"])

    def test_the_reference_fails_the_same_frames(self):
        for link in NEAR_THRESHOLD:
            for standard in STANDARDS:
                run = [*link, "--standard", standard, "--tbs", 256, "--max-frames", 60]
                (fixed,) = self.run_it(*run)["points"]
                (ideal,) = self.run_it(*run, "--engine", "ref")["points"]
                self.assertGreater(ideal["frame_errors"], 10)
                self.assertAlmostEqual(fixed["frame_errors"], ideal["frame_errors"], delta=4)
                if link[0] != "chain-doa":
                    (both,) = self.run_it(*run, "--loss")["points"]
                    self.assertAlmostEqual(both["ideal_fer"], ideal["fer"])

    def test_counts_do_not_depend_on_the_instruction_set(self):
        for link in NEAR_THRESHOLD:
            for standard in STANDARDS:
                run = [*link, "--standard", standard, "--tbs", 256, "--max-frames", 20]
                expected = counts(self.run_it(*run))
                self.assertGreater(expected[0]["bit_errors"], 0)
                for isa in isas():
                    self.assertEqual(counts(self.run_it(*run, "--isa", isa)), expected, isa)

    def test_8_bit_metrics_are_other_arithmetic_with_nearly_the_same_errors(self):
        for link in [
            ["chain-mimo", "--standard", "lte", "--ebn0", 7.25],
            ["chain-coloured-noise", "--snr", -10.25],
            ["chain-doa", "--snr", 0.25],
            ["space-time", "--ebn0", 4.5],
            ["joint-source", "--scheme", 4, "--ebn0", 1.1],
            ["rotated-dfe", "--algorithm", "scaled", "--snr", 4],
            ["doa", "--snapshots", 1000, "--snr", 0],
        ]:
            with self.subTest(link[0]):
                run = [*link, "--max-frames", 100]
                (wide,) = self.run_it(*run)["points"]
                (narrow,) = self.run_it(*run, "--metric-bits", 8)["points"]
                self.assertNotEqual(narrow["bit_errors"], wide["bit_errors"])
                self.assertAlmostEqual(narrow["frame_errors"], wide["frame_errors"], delta=12)

    def test_a_block_that_is_too_short_for_8_bits_is_named(self):
        for link, short, long in [
            (["doa", "--snr", 0, "--snapshots"], 206, 600),
            (["space-time", "--ebn0", 4, "--vectors"], 40, 130),
            (["joint-source", "--scheme", 1, "--ebn0", 0, "--k"], 960, 976),
            (["chain-doa", "--snr", -2, "--tbs"], 936, 952),
        ]:
            for size in short, long:
                run = ["sim", *link, size, "--max-frames", 2, "--threads", 1, "--json"]
                wide, narrow = self.softbit(*run), self.softbit(*run, "--metric-bits", 8)
                alike = counts(json.loads(wide.stdout)) == counts(json.loads(narrow.stdout))
                self.assertEqual([alike, b"too short" in narrow.stderr], [size == short] * 2, run)

    def test_the_parameters_are_those_that_ran(self):
        ran = self.run_it("chain-mimo", "--plain", "--ebn0", 9, "--max-frames", 1)["parameters"]
        self.assertEqual([ran["metric_bits"], ran["passes"]], [8, 1])

    def test_results_from_before_the_option_had_16_bits(self):
        run = ["sim", "space-time", "--threads", 1, "--ebn0", 4, "-o", "old.json", "--max-frames"]
        results = self.json(*run, 10)
        del results["parameters"]["metric_bits"]
        (self.dir / "old.json").write_text(json.dumps(results))
        self.refused(*run, 20, "--metric-bits", 8, saying="metric")
        self.assertEqual(self.json(*run, 20)["points"][0]["frames"], 20)

    def test_bad_options(self):
        for args, saying in [
            (["chain-mimo", "--tbs", 4001], "such as"),
            (["chain-mimo", "--standard", "lte", "--tbs", 4001], "a multiple of 8"),
            (["chain-mimo", "--metric-bits", 16], "NR's decoder"),
            (["chain-mimo", "--modulation", "bpsk"], "--modulation"),
            (["chain-mimo", "--plain", "--passes", 3], "--passes"),
            (["rotated-dfe", "--metric-bits", 8], "give --algorithm scaled"),
            (["chain-mimo", "--plain", "--loss"], "--plain"),
            (["chain-coloured-noise", "--screen", 8], "--screen"),
            (["chain-coloured-noise", "--engine", "ref", "--loss"], "--loss"),
            (["chain-doa", "--angle", 120], "--angle"),
            (["chain-doa", "--tbs", 200000], "--tbs"),
        ]:
            self.refused("sim", *args, saying=saying)
