"""ldpc-encode, ldpc-decode and sim ldpc."""

import binascii
import csv
import json
import math
import random

from harness import CliTest, bits_of, isas, pack, unpack

CODE = ["--graph", 2, "--lifting", 32, "--rows", 12]
K, LENGTH = 320, 640
TABLE = "0 3 -1 7 1 0 -1\n5 -1 9 2 0 0 0\n11 6 4 -1 1 -1 0\n"


def noisy(codewords, sigma=0.6, seed=1):
    """The true LLRs, in eighths of a nat."""
    noise = random.Random(seed)
    return [round(16 * noise.gauss(1 - 2 * bit, sigma) / sigma**2) for bit in bits_of(codewords)]


class Blocks(CliTest):
    def setUp(self):
        super().setUp()
        self.data = random.Random(1).randbytes(20 * K // 8)

    def encode(self, bits, *options):
        return self.softbit("ldpc-encode", "-", "-o", "-", *options, stdin=bits).stdout

    def decode(self, llrs, *options, status=0):
        self.write("in.llr", pack("h", llrs))
        return self.json("ldpc-decode", "in.llr", "-o", "out", *options, status=status)

    def test_blocks_come_back_on_every_engine(self):
        engines = [["--engine", "ref"], ["--threads", 2], *(["--isa", isa] for isa in isas())]
        sent = self.encode(self.data, *CODE)
        self.assertEqual(len(sent), 20 * LENGTH // 8)
        for engine in engines:
            self.assertEqual(self.encode(self.data, *CODE, *engine), sent)
            for algorithm in ["scaled", "logmap"]:
                options = [*CODE, *engine, "--algorithm", algorithm, "--iterations", 7]
                report = self.decode(noisy(sent), *options)
                self.assertEqual(self.read("out"), self.data)
                self.assertEqual((report["blocks"], report["mean_iterations"]), (20, 7))
                self.assertEqual((report["k"], report["doubtful"]), (K, 0))

    def test_floats_at_any_scale(self):
        llrs = noisy(self.encode(self.data, *CODE))
        for engine in ["fixed", "ref"]:
            for gain in [1e-9, 1e9]:
                self.write("in.f32", pack("f", [llr * gain for llr in llrs]))
                options = ["--format", "float32", "--stop", "parity", "--engine", engine]
                self.softbit("ldpc-decode", "in.f32", "-o", "out", *CODE, *options)
                self.assertEqual(self.read("out"), self.data)

    def test_soft_output_has_the_punctured_columns_then_the_code_bits(self):
        sent = self.encode(self.data[:80], *CODE)
        self.decode(noisy(sent), *CODE, "--soft", "soft")
        signs = [int(llr < 0) for llr in unpack("h", self.read("soft"))]
        self.assertEqual(signs[LENGTH + 64 :], bits_of(self.data[40:48] + sent[LENGTH // 8 :]))

    def test_a_crc_stops_early_and_a_failure_is_named(self):
        payloads = [self.data[i : i + 35] for i in range(0, 105, 35)]
        data = b"".join(p + binascii.crc_hqx(p, 0).to_bytes(2, "big") for p in payloads)
        code = [*CODE, "--fillers", 24]
        llrs = noisy(self.encode(data, *code))
        llrs[LENGTH : 2 * LENGTH] = [0] * LENGTH
        report = self.decode(llrs, *code, "--stop", "crc16", "--report", "lines", status=1)
        self.assertEqual((report["crc_ok"], report["crc_failures"]), (False, 1))
        lines = [json.loads(line) for line in self.read("lines").splitlines()]
        self.assertEqual([line["stopped"] for line in lines], [True, False, True])
        self.assertLess(lines[0]["iterations"], 4)
        self.assertEqual(self.read("out")[-37:], data[-37:])

    def test_silence_and_noise_do_not_pass(self):
        for llrs in [[0] * 3 * LENGTH, noisy(self.data[:240], 2)]:
            self.assertEqual(self.decode(llrs, *CODE, "--stop", "parity", status=1)["stopped"], 0)
            self.assertEqual(self.decode(llrs, *CODE)["doubtful"], 3)

    def test_the_wrong_sign_is_named(self):
        self.write("in.llr", pack("h", [-llr for llr in noisy(self.encode(self.data, *CODE))]))
        for stop in ["never", "parity"]:
            done = self.softbit("ldpc-decode", "in.llr", "-o", "o", *CODE, "--stop", stop, status=1)
            self.assertIn(b"--llr-sign positive-is-one", done.stderr)

    def test_a_table(self):
        code = ["--table", self.write("table.txt", TABLE), "--lifting", 200]
        self.decode(noisy(self.encode(self.data, *code), 0.35), *code, "--stop", "parity")
        self.assertEqual(self.read("out"), self.data)

    def test_a_table_of_nr_is_nr(self):
        table = [[-1] * 52 for _ in range(42)]
        with self.shared("nr/bg2.csv").open() as file:
            for row, column, first_set, *_ in list(csv.reader(file))[1:]:
                table[int(row)][int(column)] = int(first_set)
        self.write("table.csv", "".join(",".join(map(str, row)) + "\n" for row in table))
        self.assertEqual(
            self.encode(self.data, "--table", "table.csv", "--lifting", 32, "--punctured", 2),
            self.encode(self.data, "--graph", 2, "--lifting", 32),
        )

    def test_refusals(self):
        self.write("in", bytes(1000))
        self.write("table.txt", TABLE)
        self.write("bad.txt", "0 1.5 0\n")
        self.write("ragged.txt", "0 1 0\n2 0\n")
        self.write("dense.txt", "0 1 0 2\n2 0 1 0\n")
        for options, saying in [
            (["--graph", 1, "--lifting", 100], "the nearest are 96 and 104"),
            (["--graph", 1, "--lifting", 400], "the nearest is 384"),
            (["--graph", 1], "--lifting"),
            (["--lifting", 8], "--graph or --table"),
            (["--graph", 2, "--lifting", 8, "--rows", 43], "42"),
            (["--graph", 2, "--lifting", 8, "--fillers", 65], "--fillers"),
            (["--graph", 2, "--lifting", 8, "--punctured", 1], "--table"),
            (["--table", "table.txt", "--lifting", 8, "--rows", 4], "--rows"),
            (["--table", "bad.txt", "--lifting", 8], "1.5"),
            (["--table", "ragged.txt", "--lifting", 8], "ragged.txt"),
        ]:
            for command in ["ldpc-encode", "ldpc-decode"]:
                self.refused(command, "in", "-o", "out", *options, saying=saying)
        dense = ["--table", "dense.txt", "--lifting", 8]
        self.refused("ldpc-encode", "in", "-o", "out", *dense, saying="dual-diagonal")
        self.refused("ldpc-decode", "in", "-o", "out", *CODE, saying="expected 1280")
        tiny = ["--graph", 2, "--lifting", 2]
        self.refused("ldpc-decode", "in", "-o", "out", *tiny, "--stop", "crc24a", saying="24")


class Simulation(CliTest):
    def point(self, *options):
        (point,) = self.json("sim", "ldpc", "--threads", 1, *options)["points"]
        return point

    def test_the_published_curves_are_met_where_that_is_quick(self):
        with self.shared("nr/curves.csv").open() as file:
            rows = [row for row in csv.DictReader(file) if "sum-product" in row["decoder"]]
        quick = [row for row in rows if 0.04 < float(row["fer"]) < 0.15]
        self.assertGreater(len(quick), 4)
        for row in quick:
            options = ["--k", row["payload_bits"], "--sent-bits", row["E"], "--errors", 40]
            options += ["--iterations", row["curve"].split("bp")[1], "--max-frames", 1000]
            for algorithm, allowed_db in [("logmap", 0.05), ("scaled", 0.25)]:
                db = float(row["ebn0_db"]) + allowed_db
                point = self.point(*options, "--algorithm", algorithm, "--ebn0", db)
                expected = float(row["fer"]) * point["frames"]
                self.assertLess(point["frame_errors"], expected + 2 * math.sqrt(expected), row)

    def test_the_kernels_and_the_reference_see_the_same_frames(self):
        options = ["--k", 100, "--sent-bits", 700, "--modulation", "16qam", "--fading", "rayleigh"]
        options += ["--ebn0", 3, "--max-frames", 96, "--iterations", 8]
        fixed, ideal = self.point(*options, "--loss"), self.point(*options, "--engine", "ref")
        self.assertEqual(fixed["ideal_fer"], ideal["fer"])
        self.assertTrue(0 < ideal["fer"] < 0.8)
        self.assertAlmostEqual(fixed["fer"], ideal["fer"], delta=0.1)

    def test_a_code_may_be_spelt_out(self):
        common = ["--ebn0", 1.5, "--max-frames", 400]
        named = self.point("--k", 500, "--sent-bits", 1000, *common)
        code = ["--graph", 2, "--lifting", 64, "--rows", 10, "--fillers", 140]
        spelt = self.point(*code, "--sent-bits", 1000, *common)
        self.assertEqual(named["bit_errors"], spelt["bit_errors"])
        self.assertGreater(named["bit_errors"], 0)

    def test_refusals(self):
        for options, saying in [
            (["--k", 500, "--sent-bits", 500], "--sent-bits"),
            (["--k", 4000, "--graph", 2], "3840"),
            (["--k", 500, "--graph", 2, "--lifting", 64], "--k"),
            (["--rows", 6], "--lifting"),
        ]:
            self.refused("sim", "ldpc", *options, saying=saying)
