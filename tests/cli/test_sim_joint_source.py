from harness import CliTest

# Scheme, modulation, Eb/N0, and two frame error rates: that of an independent floating-point model,
# and that of `--engine ref --errors 300`, from docs/results/joint-source.md.
POINTS = [
    (1, "16qam", 2.6, 0.18, 0.175),
    (2, "16qam", 2.3, 0.26, 0.175),
    (3, "16qam", 1.6, 0.25, 0.245),
    (4, "16qam", 1.4, 0.16, 0.151),
    (1, "64qam", 4.7, 0.14, 0.138),
    (2, "64qam", 4.4, 0.19, 0.182),
    (3, "64qam", 3.5, 0.22, 0.209),
    (4, "64qam", 3.6, 0.12, 0.140),
]


class JointSource(CliTest):
    def point(self, *options):
        return self.json("sim", "joint-source", "--threads", 1, *options)["points"][0]

    def test_each_scheme_has_its_waterfall_in_place(self):
        for scheme, modulation, ebn0, fer, _ in POINTS:
            options = ["--scheme", scheme, "--modulation", modulation, "--ebn0", ebn0]
            point = self.point(*options, "--max-frames", 200)
            self.assertTrue(fer / 2 < point["fer"] < 2 * fer, (options, point["fer"]))
            self.assertTrue(point["ber"] < point["symbol_error_rate"] < 8 * point["ber"])

    def test_given_a_twentieth_of_a_db_the_kernels_beat_the_reference_on_the_same_frames(self):
        for scheme, modulation, ebn0, _, reference in POINTS:
            options = ["--scheme", scheme, "--modulation", modulation, "--errors", 300]
            fer = self.point(*options, "--ebn0", f"{ebn0 + 0.05:.2f}")["fer"]
            self.assertTrue(reference / 2 < fer < reference, (options, fer))

    def test_on_both_engines_the_source_code_saves_frames_that_are_otherwise_lost(self):
        for engine in ["fixed", "ref"]:
            options = ["--k", 512, "--ebn0", 0.5, "--max-frames", 10, "--engine", engine]
            options += ["--source-code", "00:0.6,111:0.3,0110:0.1"]
            joint, plain = (self.point(*options, "--scheme", scheme) for scheme in [3, 1])
            self.assertEqual((joint["fer"], joint["symbol_error_rate"], plain["fer"]), (0, 0, 1))

    def test_a_bad_source_code_is_refused_by_name(self):
        for table, words in [
            ("0:0.5,01:0.5", "not prefix-free"),
            ("0:0.5,1:0.4", "do not sum to one"),
            ("0:0.5,2:0.5", "expected words and probabilities"),
            ("0:0.5,1:", "expected words and probabilities"),
            ("0:0.5," + "1" * 33 + ":0.5", "a word's length"),
        ]:
            self.refused("sim", "joint-source", "--source-code", table, saying=words)
        self.refused("sim", "joint-source", "--k", 1000, saying="992 and 1008")
        self.refused("sim", "joint-source", "--scheme", 5, saying="1 to 4")
