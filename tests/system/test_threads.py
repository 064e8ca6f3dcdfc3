"""Run on a build with the thread sanitizer, which makes a program that races exit with 66."""

import random

from system import BUILDS, SystemTest


class Races(SystemTest):
    def test_several_decoders_from_their_first_call(self):
        self.succeeds(BUILDS / "threads/tests/threads")

    def test_a_stream_on_four_threads(self):
        llrs = self.write("in.llr", random.Random(1).randbytes(2000 * 132 * 2))
        for threads in [1, 4]:
            options = ["--k", 40, "--iterations", 1, "--threads", threads]
            self.softbit("turbo-decode", llrs, "-o", f"{threads}.bits", *options)
        self.assertEqual(self.read("4.bits"), self.read("1.bits"))

    def test_a_simulation_on_four_threads(self):
        def errors(threads):
            options = ["--k", 40, "--iterations", 1, "--max-frames", 400, "--threads", threads]
            return self.json("sim", "turbo", "--ebn0", 1, *options)["points"][0]["bit_errors"]

        self.assertEqual(errors(4), errors(1))
