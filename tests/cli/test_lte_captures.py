"""Recordings of real and synthetic LTE transmissions, with the payloads of another receiver."""

import csv
import itertools
import json
import math

from harness import isas, unpack
from recordings import RecordingTest


class Captures(RecordingTest):
    def setUp(self):
        super().setUp()
        self.folder = self.shared("lte/captures")
        with (self.folder / "manifest.csv").open() as manifest:
            self.rows = list(csv.DictReader(manifest))
        self.assertGreaterEqual(len(self.rows), 45)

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
                    self.assertEqual(report["tbs"], int(row["tbs"]))
                    self.assertEqual(report["code_blocks"], int(row["code_blocks"]))
                    self.assertEqual(len(report["iterations"]), report["code_blocks"])
                    measured = report["transmissions"][0]["snr_db"]
                    self.assertAlmostEqual(measured, min(float(row["snr_db"]), 100), delta=0.5)

    def test_each_decodes_with_8_bit_metrics(self):
        for row in self.rows:
            with self.subTest(row["name"]):
                report = self.decodes(*self.paths(row["name"], row["needs"]), "--metric-bits", 8)
                self.assertEqual(report["attempts"], 1)

    def test_half_of_a_harq_pair_fails(self):
        halves = [row["name"] for row in self.rows if row["needs"]]
        self.assertTrue(halves)
        for name in halves:
            self.assertIsNone(self.fails(*self.paths(name))["hint"])

    def test_real_repeats_decode_together(self):
        payloads = {
            row["name"]: (self.folder / f"{row['name']}.tb").read_bytes()
            for row in self.rows
            if row["kind"] == "real"
        }
        pairs = [
            (a, b) for a, b in itertools.permutations(payloads, 2) if payloads[a] == payloads[b]
        ]
        self.assertTrue(pairs)
        for pair in pairs:
            self.decodes(*self.paths(*pair))

    def test_encode_gives_the_symbols_of_the_noiseless_ones(self):
        exact = [row for row in self.rows if math.isinf(float(row["snr_db"]))]
        self.assertTrue(exact)
        for row in exact:
            path = self.folder / row["name"]
            options = [
                f"--{key.removeprefix('softbit:')}={value}"
                for key, value in json.loads(self.read(f"{path}.sigmf-meta"))["global"].items()
                if key.startswith("softbit:")
            ]
            self.softbit(
                "encode", f"{path}.tb", "-o", "block", "--symbols", row["symbols"], *options
            )
            want = unpack("f", self.read(f"{path}.sigmf-data"))
            self.assertEqual(len(self.parts()), len(want))
            self.assertLess(max(abs(a - b) for a, b in zip(self.parts(), want)), 1e-4)


class NarrowbandBursts(RecordingTest):
    def test_each_decodes_on_every_instruction_set_and_the_reference(self):
        folder = self.shared("lte/nbiot")
        engines = [("--isa", isa) for isa in isas()] + [("--engine", "ref")]
        for names in ["a_rv0"], ["a_rv2"], ["a_rv2", "a_rv0"], *"bcdef":
            self.payload = (folder / f"{names[0]}.tb").read_bytes()
            for engine in engines:
                with self.subTest(names=names, engine=engine):
                    self.decodes(*(folder / f"{name}.sigmf-meta" for name in names), *engine)
        hint = self.fails(folder / "d.sigmf-meta", "--tones", 6)["hint"]
        self.assertIn("--tones 3", hint)
