"""NR's shared channels through `decode` and `encode`."""

import csv
import json
import math
import random

from harness import isas, pack, unpack
from recordings import RecordingTest

NR = ["--standard", "nr", "--code-rate", "490/1024"]


class Captures(RecordingTest):
    def setUp(self):
        super().setUp()
        self.folder = self.shared("nr/captures")
        with (self.folder / "manifest.csv").open() as manifest:
            self.rows = [row for row in csv.DictReader(manifest) if row["channel"].endswith("-sch")]
        self.assertGreaterEqual(len(self.rows), 28)

    def paths(self, *names):
        self.payload = (self.folder / f"{names[0]}.tb").read_bytes()
        return [self.folder / f"{name}.sigmf-meta" for name in names if name]

    def test_each_decodes_on_every_instruction_set_and_the_reference(self):
        engines = [("--isa", isa) for isa in isas()] + [("--engine", "ref")]
        for row in self.rows:
            with self.subTest(row["name"]):
                paths = self.paths(row["name"], row["needs"])
                reports = [self.decodes(*paths, *engine) for engine in engines]
                self.assertEqual([report.pop("isa") for report in reports], [*isas(), "ref"])
                for report in reports[1:-1]:
                    self.assertEqual(report, reports[0])
                for report in reports:
                    self.assertEqual(report["attempts"], 1)
                    self.assertEqual(report["code_blocks"], int(row["code_blocks"]))
                    self.assertLessEqual(max(report["iterations"]), int(row["iterations"]) + 1)
                    measured = report["transmissions"][0]["snr_db"]
                    self.assertAlmostEqual(measured, min(float(row["snr_db"]), 100), delta=0.5)

    def test_each_decodes_without_its_noise_variance_and_by_sum_product(self):
        for row in self.rows:
            with self.subTest(row["name"]):
                paths = self.paths(row["name"], row["needs"])
                self.decodes(*paths, "--algorithm", "logmap")
                unstated = {"softbit:noise_variance": None}
                self.decodes(
                    *(self.variant(unstated, name=p.stem, source=p.with_suffix("")) for p in paths)
                )

    def test_half_of_a_harq_pair_fails(self):
        halves = [row["name"] for row in self.rows if row["needs"]]
        self.assertTrue(halves)
        for name in halves:
            self.assertIsNone(self.fails(*self.paths(name))["hint"])

    def test_encode_gives_the_symbols_of_the_noiseless_ones(self):
        exact = [row for row in self.rows if math.isinf(float(row["snr_db"]))]
        self.assertTrue(exact)
        for row in exact:
            path = self.folder / row["name"]
            options = [
                f"--{key.removeprefix('softbit:')}={value}"
                for key, value in json.loads(self.read(f"{path}.sigmf-meta"))["global"].items()
                if key.startswith("softbit:") and key != "softbit:noise_variance"
            ]
            self.softbit(
                "encode", f"{path}.tb", "-o", "block", "--symbols", row["symbols"], *options
            )
            want = unpack("f", self.read(f"{path}.sigmf-data"))
            self.assertEqual(len(self.parts()), len(want))
            self.assertLess(max(abs(a - b) for a, b in zip(self.parts(), want)), 1e-3)


class RoundTrips(RecordingTest):
    def test_every_modulation_on_both_engines(self):
        for modulation in ["pi2bpsk", "qpsk", "16qam", "64qam", "256qam", "1024qam"]:
            options = [*NR, "--channel", "ul-sch", "--layers", 3, "--soft-buffer-bits", 3001]
            shape = {"modulation": modulation, "symbols": 2001, "snr": 20}
            self.encode("block", *options, **shape)
            self.encode("exact", *options, "--engine", "ref", **shape)
            self.assertLess(
                max(abs(a - b) for a, b in zip(self.parts(), self.parts("exact"))), 1e-6
            )
            self.assertAlmostEqual(self.decodes("block")["snr_db"], 20, delta=0.5)
            self.decodes("block", "--engine", "ref")

    def test_the_recording_has_nrs_fields_and_no_others(self):
        self.encode("block", *NR, snr=None)
        fields = {k[8:]: v for k, v in self.meta()["global"].items() if k.startswith("softbit:")}
        wanted = {"standard": "nr", "channel": "dl-sch", "modulation": "16qam", "tbs": 1000}
        wanted |= {"rv": 0, "c_init": 1234, "layers": 1, "code_rate": 490 / 1024}
        self.assertEqual(fields, wanted)

    def test_a_plain_file_at_any_scale(self):
        self.encode("block", *NR)
        self.write("loud.cf32", pack("f", [3000 * part for part in self.parts()]))
        self.decodes("loud.cf32", *NR, "--modulation", "16qam", "--tbs", 1000, "--c-init", 1234)

    def test_transmissions_may_differ_in_all_but_the_block(self):
        self.encode("first", *NR, symbols=240)
        self.encode("block", *NR, "--rv", 2, "--layers", 2, modulation="qpsk", symbols=400)
        self.fails("first")
        alone = self.softbit("decode", "block", "-o", "out.tb", status=1)
        self.assertIn(b"another transmission", alone.stderr)
        self.decodes("first", "block")
        self.decodes("block", "first", "--engine", "ref")

    def test_a_clean_rv_2_that_fails_alone_is_explained(self):
        self.encode("block", *NR, "--rv", 2, symbols=400, snr=None)
        self.assertIn(b"rv 0 or 3", self.softbit("decode", "block", "-o", "x", status=1).stderr)

    def test_silence_and_noise_fail(self):
        self.encode("block", *NR, size=3)
        noise = random.Random(1)
        for parts in [0] * 1200, [noise.gauss(0, 0.7) for _ in range(1200)]:
            for engine in "fixed", "ref":
                self.assertIsNone(self.fails(self.variant(data=parts), "--engine", engine)["hint"])

    def test_slips_are_named(self):
        self.encode("block", *NR)
        for option, value, hint in [
            ("--rv", 2, "--rv 0"),
            ("--code-rate", 0.7, "the other base graph"),
            ("--modulation", "qpsk", "--modulation 16qam"),
            ("--tbs", 1016, "--tbs 1000"),
        ]:
            self.assertIn(hint, self.fails("block", option, value)["hint"])


class BadInput(RecordingTest):
    def test_fields(self):
        self.encode("block", *NR)
        self.bad(self.variant({"softbit:code_rate": None}), saying="code_rate is missing")
        for field, values in {
            "standard": ["umts", 5],
            "channel": ["sl-sch"],
            "modulation": ["bpsk"],
            "tbs": [0, 1001, 1573776],
            "code_rate": [1, 490, "half"],
            "layers": [5],
        }.items():
            for value in values:
                changed = self.variant({f"softbit:{field}": value})
                self.bad(changed, saying=[field, "found", "expected"])

    def test_options(self):
        self.encode("block", *NR, symbols=601)
        self.bad("block", "--tbs", 25112, saying="25104 and 25128")
        self.bad("block", "--code-rate", 490, saying=["--code-rate", "679/1024"])
        self.bad("block", "--layers", 2, saying=["601 symbols", "2 layers"])
        self.bad("block", "--interleaver-columns", 10, saying="--standard lte")
        self.bad("block", "--rnti", 10, saying=["--rnti", "dl-sch"])
        self.bad("block", "--metric-bits", 16, saying="8-bit")

    def test_encode(self):
        command = ["encode", self.write("in.tb", bytes(3139)), "-o", "x", "--symbols", 9000]
        self.refused(*command, "--modulation", "16qam", *NR, saying="25104 and 25128")
        self.refused(*command, "--modulation", "16qam", *NR[:2], saying="--code-rate is missing")
        self.refused(*command, "--modulation", "16qam", *NR[2:], saying="--standard nr")
        self.refused(*command, "--modulation", "pi2bpsk", saying=["in.tb", "--standard nr"])

    def test_transmissions_of_different_blocks(self):
        self.encode("block", *NR)
        self.encode("lte")
        self.encode("other", *NR[:3], 0.7)
        self.bad("block", "lte", saying=["lte", "another standard"])
        self.bad("block", "other", saying=["other", "base graph"])
