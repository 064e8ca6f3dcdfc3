"""The simulator's scenarios for turbo and convolutional codes."""

import csv
import json
import math
import subprocess
import sys

from harness import ROOT, SOFTBIT, CliTest, isas, unpack
from test_sim import counts, texts

TURBO = ["sim", "turbo", "--threads", 1]
EXIT = ["sim", "exit", "--max-frames", 6]
CONV = ["sim", "convolutional", "--threads", 1]


class Scenario(CliTest):
    def point(self, *args):
        (point,) = self.json(*args)["points"]
        return point


class Turbo(Scenario):
    def test_the_published_curves_are_met_where_that_is_quick(self):
        folder = self.shared("curves")
        command = [sys.executable, ROOT / "tools/curves", folder, "--softbit", SOFTBIT]
        command += ["--floor", "0.1", "--errors", "30", "--threads", "1"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertEqual(len({line.split()[0] for line in done.stdout.splitlines()[1:-1]}), 7)

    def test_the_comparison_reports_a_miss(self):
        self.write("aff3ct.csv", "curve,ebn0_db,frames,frame_errors\nlte-6144-int8,0.2,900,90\n")
        command = [sys.executable, ROOT / "tools/curves", self.dir, "--softbit", SOFTBIT]
        done = subprocess.run([*command, "--errors=2"], capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 1, done.stderr)
        self.assertIn("MISSED", done.stdout)

    def test_lte_fails_under_3_8_per_cent_of_its_largest_frames_at_0_6_db(self):
        point = self.point(*TURBO, "--iterations", 6, "--ebn0", 0.6, "--max-frames", 3000)
        self.assertLess(point["fer_high"], 0.038)
        self.assertGreater(point["fer"], 0.005)  # Log-MAP's

    def test_a_high_rate_in_fading_keeps_its_weakest_llrs(self):
        link = ["--k", 2112, "--rate", 0.93, "--modulation", "256qam", "--fading", "rayleigh"]
        run = ["--ebn0", 24, "--iterations", 6, "--max-frames", 200, "--errors", 200, "--loss"]
        point = self.json("sim", "turbo", *link, *run)["points"][0]
        self.assertLess(point["fer"], 1.3 * point["ideal_fer"])

    def test_results_record_the_metric_bits_and_those_from_before_the_option_have_16(self):
        run = [*TURBO, "--k", 104, "--ebn0", 1, "--errors", 1000, "--max-frames", 256]
        wide, narrow = self.json(*run), self.json(*run, "--metric-bits", 8)
        self.assertEqual([each["parameters"]["metric_bits"] for each in (wide, narrow)], [16, 8])
        self.assertNotEqual(counts(wide), counts(narrow))

        older = self.json(*run, "--max-frames", 128)
        del older["parameters"]["metric_bits"]
        self.write("r.json", json.dumps(older))
        self.refused(*run, "--metric-bits", 8, "-o", "r.json", saying="--metric-bits 16")
        self.assertEqual(counts(self.json(*run, "-o", "r.json")), counts(wide))
        self.refused(*run, "--metric-bits", 8, "--window", 32, saying=["--window", "--metric-bits"])

    def test_every_code_rate_and_modulation_has_its_waterfall_near_capacity(self):
        for more, capacity_db in [  # the Eb/N0 of Shannon's limit for that constellation
            (["--k", 2048, "--rate", "1/5"], -0.95),
            (["--k", 2048, "--rate", "1/2", "--modulation", "qpsk"], 0.19),
            (["--k", 2048, "--rate", "1/2", "--fading", "rayleigh"], 1.83),
            (["--k", 2048, "--rate", "0.5", "--modulation", "16qam"], 2.1),
            (["--k", 2048, "--rate", "2/3", "--modulation", "64qam"], 6.6),
            (["--k", 2048, "--puncturing", "1,1000,0010"], 1.06),
            (["--code", "umts", "--k", 2001, "--rate", "2/3"], 1.06),
            (["--code", "ccsds", "--rate", "1/6"], -1.07),
            (["--code", "custom", "--polynomials", "13,15", "--k", 2000, "--rate", "1/2"], 0.19),
        ]:
            points = f"{capacity_db},{capacity_db + 2.2}"
            run = [*TURBO, *more, "--ebn0", points, "--max-frames", 20]
            low, high = self.json(*run)["points"]
            self.assertGreaterEqual(low["frame_errors"], 19, more)
            self.assertLessEqual(high["frame_errors"], 1, more)

    def test_counts_depend_on_neither_threads_nor_instruction_set(self):
        run = [*TURBO, "--k", 120, "--rate", "3/5", "--modulation", "16qam", "--fading", "rayleigh"]
        run += ["--ebn0", 7, "--errors", 30, "--stop", "crc24b"]
        expected = self.json(*run)
        self.assertEqual(expected["bits_per_frame"], 96)
        self.assertLess(expected["points"][0]["mean_iterations"], 7)
        for more in [["--threads", 3], *(["--isa", isa] for isa in isas())]:
            self.assertEqual(counts(self.json(*run, *more)), counts(expected), more)

    def test_a_saved_frame_decodes_alike_in_turbo_decode(self):
        for code, more, reading in [
            (["--k", 200], ["--rate", "1/2", "--modulation", "16qam", "--ebn0", 3], []),
            (["--k", 200, "--single"], ["--ebn0", 0.5], []),
            (["--k", 200, "--engine", "ref"], ["--ebn0", 0.5], ["--format", "float32"]),
            (["--code", "umts", "--k", 208, "--puncturing", "1,10,01"], ["--ebn0", 1], []),
        ]:
            frame = self.point(*TURBO, *code, *more, "--errors", 1)["failed_frames"][0]
            replay = [*TURBO, *code, *more, "--replay", frame]
            errors = self.json(*replay, "--save", "noisy.llr")["bit_errors"]
            self.softbit(*replay, "--ebn0", 30, "--save", "clean.llr")
            noisy, clean = (
                self.softbit("turbo-decode", name, "-o", "-", *code, *reading).stdout
                for name in ["noisy.llr", "clean.llr"]
            )
            self.assertGreater(errors, 0)
            self.assertEqual(sum(bin(a ^ b).count("1") for a, b in zip(noisy, clean)), errors)

    def test_rate_matching_sends_as_many_bits_as_the_rate_says(self):
        for code in ["lte", "umts"]:
            for rate, sent in [("0.8", 500), ("1/2", 800), ("1/3", 1212)]:
                run = [*TURBO, "--code", code, "--k", 400, "--rate", rate, "--ebn0", 15]
                self.softbit(*run, "--replay", 0, "--save", "f.llr")
                llrs = unpack("h", self.read("f.llr"))
                self.assertEqual(sum(llr != 0 for llr in llrs), sent)
                mean = 4 * 10**1.5 * 400 / sent * 8  # 4 Es/N0 nats
                self.assertAlmostEqual(sum(map(abs, llrs)) / sent / mean, 1, delta=0.03)

    def test_the_loss_is_measured_on_the_same_frames(self):
        run = [*TURBO, "--k", 40, "--iterations", 4, "--ebn0", "1,2", "--max-frames", 600]
        whole = self.json(*run, "--loss")["points"]
        for point, ideal, screened in zip(
            whole,
            self.json(*run, "--engine", "ref")["points"],
            self.json(*run, "--screen", 6)["points"],
        ):
            self.assertAlmostEqual(point["ideal_fer"], ideal["fer"])
            self.assertAlmostEqual(point["ideal_ber"], ideal["ber"])
            self.assertTrue(0.9 < screened["ideal_fer"] / ideal["fer"] < 1.0001)
            self.assertLess(abs(point["loss_db"]), 0.1)
        slope = math.log(whole[0]["ideal_fer"] / whole[1]["ideal_fer"])
        expected = math.log(whole[1]["fer"] / whole[1]["ideal_fer"]) / slope
        self.assertAlmostEqual(whole[1]["loss_db"], expected)

    def test_short_words_and_windows_cost_and_long_ones_do_not(self):
        def loss(*more):
            run = [*TURBO, "--k", 96, "--iterations", 3, "--ebn0", "0.5,2", "--max-frames", 150]
            return self.json(*run, *more)["points"][1]["loss_db"]

        self.assertAlmostEqual(loss("--channel-bits", 16, "--extrinsic-bits", 20), 0, 1)
        self.assertGreater(loss("--channel-bits", 3), 0.3)
        self.assertGreater(loss("--extrinsic-bits", 3), 0.3)
        self.assertTrue(loss("--window", 6, "--warm-up", 16) + 0.2 < loss("--window", 6) < 1.5)

    def test_a_gain_on_the_llrs_harms_log_map_alone(self):
        run = [*TURBO, "--k", 512, "--ebn0", 1.5, "--max-frames", 100, "--llr-gain", 0.25]
        self.assertLess(self.point(*run)["frame_errors"], 3)
        self.assertGreater(self.point(*run, "--algorithm", "logmap")["frame_errors"], 50)

    def test_bad_settings_are_refused(self):
        for more, words in [
            (["--k", 41], ["40", "48"]),
            (["--rate", "3/2"], "--rate"),
            (["--rate", "1/0"], "--rate"),
            (["--rate", "half"], "--rate"),
            (["--code", "ccsds", "--rate", "1/5"], "1/6"),
            (["--rate", "1/2", "--puncturing", "1,10,01"], "--rate"),
            (["--puncturing", "1,1"], "--puncturing"),
            (["--scale", 0.7, "--algorithm", "logmap"], "--scale"),
            (["--channel-bits", 5, "--engine", "fixed"], "--engine ref"),
            (["--warm-up", 5], "--window"),
            (["--save", "f.llr"], "--replay"),
        ]:
            self.refused(*TURBO, *more, "-o", "r.json", saying=words)


class Exit(Scenario):
    def test_the_tunnel_opens_between_capacity_and_the_waterfall(self):
        run = [*EXIT, "--ebn0", "-0.5,0.5", "--plot", "e.svg", "--csv", "e.csv"]
        closed, opened = self.json(*run)["points"]
        for point, is_open in [(closed, False), (opened, True)]:
            for curve in ["first", "second"]:
                above = all(out > prior for prior, out in zip(point["prior"], point[curve]))
                self.assertEqual(above, is_open)
            self.assertEqual(point["trajectory"][-1] > 0.99, is_open)
            self.assertAlmostEqual(point["trajectory"][0], point["first"][0], delta=0.002)
        self.assertIn("0.5 dB: trajectory", texts(self.read("e.svg")))
        rows = list(csv.DictReader(self.read("e.csv").decode().splitlines()))
        self.assertAlmostEqual(float(rows[-1]["second"]), opened["second"][-1], 3)

    def test_a_repetition_code_passes_on_the_capacity_of_its_channel(self):
        """With the feedback as its parity, an encoder sends each bit again."""
        run = [*EXIT, "--code", "custom", "--polynomials", "3,3", "--k", 8000, "--ebn0", 1.95]
        point = self.point(*run)  # Es/N0 is -2.82 dB, where BPSK carries half a bit
        for information in point["first"]:
            self.assertAlmostEqual(information, 0.5, delta=0.01)


class Convolutional(Scenario):
    def test_the_k7_code_lies_just_under_its_union_bound(self):
        spectrum = {10: 36, 12: 211, 14: 1404, 16: 11633, 18: 77433, 20: 502690}
        bound = sum(n * math.erfc(math.sqrt(d / 2 * 10**0.35)) / 2 for d, n in spectrum.items())
        point = self.point(*CONV, "--ebn0", 3.5, "--errors", 100)
        self.assertLess(point["ber_low"], bound)
        self.assertGreater(point["ber_high"], 0.7 * bound)

    def test_both_engines_see_the_same_frames(self):
        for more in [["--ends", "tail-biting"], ["--modulation", "16qam", "--fading", "rayleigh"]]:
            run = [*CONV, "--generators", "5,7", "--k", 41, *more, "--ebn0", 3, "--max-frames", 300]
            fixed, ideal = self.point(*run), self.point(*run, "--engine", "ref")
            self.assertGreater(ideal["frame_errors"], 10)
            self.assertAlmostEqual(fixed["frame_errors"], ideal["frame_errors"], delta=3)


class Snr(CliTest):
    def test_it_is_the_energy_of_a_symbol(self):
        for modulation, bits, ebn0 in [("bpsk", 1, 1), ("qpsk", 2, 1), ("16qam", 4, 3)]:
            run = ["sim", "turbo", "--k", 256, "--rate", "1/2", "--modulation", modulation]
            run += ["--max-frames", 200]
            (expected,) = self.json(*run, "--ebn0", ebn0)["points"]
            results = self.json(*run, "--snr", ebn0 + 10 * math.log10(bits / 2))
            self.assertEqual(results["axis"], "snr_db")
            self.assertTrue(0 < expected["frame_errors"] < 200)
            self.assertEqual(results["points"][0]["failed_frames"], expected["failed_frames"])
        self.refused(*run, "--snr", 1, "--ebn0", 1, saying=["--snr", "--ebn0"])
