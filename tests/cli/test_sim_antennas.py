"""The mimo and space-time scenarios."""

import math

from harness import CliTest, isas
from test_sim import counts


class Scenario(CliTest):
    name = ""

    def run_it(self, *args):
        return self.json("sim", self.name, "--threads", 1, *args)

    def point(self, *args):
        (point,) = self.run_it(*args)["points"]
        return point


class Mimo(Scenario):
    name = "mimo"

    def test_all_kernels_fail_the_frames_that_the_reference_fails(self):
        run = ["--ebn0", 8.75, "--max-frames", 60]
        fixed = self.point(*run, "--loss")
        self.assertTrue(15 < 60 * fixed["ideal_fer"] < 45)
        for point in [fixed, self.point(*run, "--float"), self.point(*run, "--integer")]:
            self.assertAlmostEqual(point["frame_errors"], 60 * fixed["ideal_fer"], delta=3)

    def test_bad_options(self):
        self.refused("sim", "mimo", "--k", 1001, saying="992 or 1008")
        self.refused("sim", "mimo", "--puncturing", "1,2", saying="--puncturing")
        self.refused("sim", "mimo", "--antennas", 17, saying="--antennas")
        for option in ["--antennas 5", "--float", "--modulation bpsk", "--algorithm logmap"]:
            self.refused("sim", "mimo", "--integer", *option.split(), saying="--integer")


class SpaceTime(Scenario):
    name = "space-time"

    def test_the_published_receivers_have_their_error_rates(self):
        for blocks, passes, ebn0, rates in [
            (1, 0, 5.0, (0.12, 0.16)),
            (1, 1, 4.0, (0.094, 0.19)),
            (1, 4, 3.25, (0.14, 0.27)),
            (5, 0, 4.75, (0.15, 0.21)),
            (26, 1, 3.75, (0.098, 0.28)),
        ]:
            link = ["--fading-blocks", blocks, "--cancellations", passes, "--ebn0", ebn0]
            for algorithm, rate in zip(["logmap", "scaled"], rates, strict=True):
                point = self.point(*link, "--algorithm", algorithm, "--max-frames", 400)
                self.assertAlmostEqual(
                    point["frame_errors"], 400 * rate, delta=3 * math.sqrt(400 * rate)
                )

    def test_the_reference_fails_the_same_frames(self):
        run = ["--vectors", 20, "--cancellations", 1, "--ebn0", 3.5, "--max-frames", 60]
        fixed, ideal = self.point(*run, "--loss"), self.point(*run, "--engine", "ref")
        self.assertGreater(ideal["frame_errors"], 15)
        self.assertAlmostEqual(fixed["ideal_ber"], ideal["ber"])
        self.assertAlmostEqual(fixed["frame_errors"], ideal["frame_errors"], delta=4)

    def test_counts_do_not_depend_on_the_instruction_set(self):
        run = ["--antennas", 5, "--modulation", "16qam", "--fading-blocks", 3, "--cancellations", 1]
        run += ["--ebn0", 8, "--max-frames", 10]
        expected = counts(self.run_it(*run))
        self.assertGreater(expected[0]["bit_errors"], 0)
        for isa in isas():
            self.assertEqual(counts(self.run_it(*run, "--isa", isa)), expected, isa)

    def test_each_option_moves_the_errors_its_own_way(self):
        def errors(*args):
            run = ["--cancellations", 2, "--ebn0", 3.5, "--max-frames", 300]
            return self.point(*run, *args)["frame_errors"]

        published = errors()
        self.assertLess(errors("--canceller", "new-filter"), published)
        self.assertGreater(errors("--canceller", "sample-variance"), published)
        self.assertGreater(errors("--estimation-error", 0.05), 1.5 * published)
        self.assertGreater(errors("--scale", 0.3), 1.5 * published)
        self.assertAlmostEqual(errors("--float"), published, delta=5)

    def test_a_scale_goes_with_any_algorithm_that_it_fits(self):
        def outcome(*args):
            return counts(self.run_it("--ebn0", 4, "--max-frames", 5, "--algorithm", *args))

        self.assertEqual(outcome("maxlog", "--scale", 0.8), outcome("scaled", "--scale", 0.8))
        self.assertNotEqual(outcome("maxlog", "--scale", 0.8), outcome("maxlog"))
        self.assertEqual(outcome("logmap", "--scale", 1), outcome("logmap"))

    def test_any_antennas_and_blocks_decode_at_60_db(self):
        for antennas, blocks in [(1, 7), (3, 4), (7, 1), (16, 130), (16, 200)]:
            link = ["--antennas", antennas, "--fading-blocks", blocks, "--cancellations", 1]
            point = self.point(*link, "--ebn0", 60, "--max-frames", 5, "--stop", "crc24a")
            self.assertEqual((point["frame_errors"], point["mean_passes"]), (0, 1))

    def test_bad_options(self):
        run = ["sim", "space-time"]
        self.refused(*run, "--vectors", 130, "--fading-blocks", 4, saying="multiple of 4")
        self.refused(*run, "--antennas", 1, "--vectors", 2, saying="--vectors")
        self.refused(*run, "--spread", 100, saying="--spread")
        self.refused(*run, "--scale", 0.5, "--algorithm", "logmap", saying="--scale")
