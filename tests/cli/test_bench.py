import json
from pathlib import Path
from xml.etree import ElementTree

from harness import CliTest, isas

VERSION_1 = Path(__file__).with_name("bench_results_v1.json")
SVG = "{http://www.w3.org/2000/svg}"


class Bench(CliTest):
    def results(self, *args):
        return self.json("bench", *args, "--seconds", 0)["results"]

    def test_every_case_runs(self):
        results = self.results("--isa", "auto")
        names = [f"{result['kernel']}/{result['case']}" for result in results]
        self.assertEqual(names, self.json("bench", "--list")["cases"])
        self.assertEqual(len(names), len(set(names)))
        for result in results:
            self.assertGreater(result["items_per_second"], 0, result)

    def test_the_columns_are_the_reference_and_each_instruction_set(self):
        def columns(*args):
            return [result["isa"] for result in self.results(*args)]

        self.assertEqual(columns("llr-float/quantise"), ["ref", *isas()])
        self.assertEqual(columns("llr-int8/widen"), isas())
        self.assertEqual(columns("llr-float/quantise", "--engine", "fixed"), isas())
        self.assertEqual(columns("llr-float/quantise", "--engine", "ref"), ["ref"])
        self.assertEqual(columns("llr-float/quantise", "--isa", isas()[0]), isas()[:1])

    def test_conv_times_the_decoder(self):
        kernels = [result["kernel"] for result in self.results("conv", "--isa", "auto")]
        self.assertIn("conv-decode", kernels)

    def test_the_table(self):
        table = self.softbit("bench", "LLR_int8", "--seconds", 0).stdout.decode().splitlines()
        self.assertEqual(table[0].split()[-len(isas()) :], isas())
        self.assertRegex(table[1], r"\Allr-int8/widen +-( +[\d.]+)+  LLRs\Z")

    def test_single_calls_are_timed_warm_and_cold(self):
        report = self.json("bench", "crc/40", "--seconds=0", "--latency", "--calls=3")
        self.assertEqual([result["isa"] for result in report["results"]], ["ref", *isas()])
        for result in report["results"]:
            for kind in ["", "cold_"]:
                median, p99, worst = (result[f"{kind}{key}_ns"] for key in ["p50", "p99", "max"])
                self.assertTrue(0 <= median <= p99 == worst > 0, result)
                self.assertEqual(result[f"{kind}calls"], 3)
            self.assertEqual(result["cycles_per_item"] is None, report["cycle_counter"] is None)
        self.assertNotIn("p50_ns", self.results("crc/40")[0])

    def test_saved_results_are_what_was_printed_and_serve_as_a_baseline(self):
        report = self.json("bench", "crc/40", "--seconds=0", "-o", "saved.json")
        self.assertEqual(json.loads(self.read("saved.json")), report)
        self.assertEqual((report["format"], report["version"]), ("softbit-bench", 1))
        for old, new in zip(report["results"], self.results("crc/40", "--baseline=saved.json")):
            ratio = new["items_per_second"] / old["items_per_second"]
            self.assertAlmostEqual(new["speed_ratio"], ratio)

    def test_bad_usage(self):
        self.refused("bench", "--calls=5", saying="needs --latency")
        self.refused("bench", "--max-loss=5", saying="needs --baseline")
        self.refused("bench", "--from", VERSION_1, "--latency", saying=["--latency", "--from"])
        self.refused("bench", "--list", "-o", "out", saying="--list")
        self.refused("bench", "llr-int8", "--engine=ref", "--plot=out", saying="no result")
        self.refused("bench", "nonesuch", saying=["'nonesuch'", "--list"])
        self.refused("bench", "--seconds", "-1", saying=["--seconds", "0 to 60"])
        self.refused("bench", "--seconds", "nan", saying="'nan'")


class SavedResults(CliTest):
    def setUp(self):
        super().setUp()
        self.saved = json.loads(VERSION_1.read_text())

    def changed(self, **keys):
        return self.write("changed.json", json.dumps({**self.saved, **keys}))

    def test_version_1_is_read(self):
        self.assertEqual(self.json("bench", "--from", VERSION_1), self.saved)
        table = self.softbit("bench", "crc/6144", "--from", VERSION_1).stdout.decode().splitlines()
        result = self.saved["results"][3]
        self.assertEqual(table[-3], "crc/6144, 6144 bits a call")
        isa, rate, _, calls, *_, worst = table[-1].split()
        self.assertEqual((isa, int(calls)), (result["isa"], result["calls"]))
        self.assertAlmostEqual(float(rate) * 1e6 / result["items_per_second"], 1, places=2)
        self.assertAlmostEqual(float(worst) * 1e3 / result["cold_max_ns"], 1, places=2)

    def test_a_loss_of_speed_is_named_and_fails_past_the_limit(self):
        self.saved["results"][3]["items_per_second"] *= 0.9
        self.saved["results"][3]["p99_ns"] *= 2
        self.saved["results"][0]["isa"] = "neon"
        both = ["bench", "--from", self.changed(), "--baseline", VERSION_1]
        results = self.json(*both, "--max-loss=11")["results"]
        self.assertEqual([round(r.get("speed_ratio", 0), 6) for r in results], [0, 1, 1, 0.9, 1, 1])
        self.assertEqual(results[3]["p99_ratio"], 2)
        self.assertIn(b"0.900: crc/6144 on avx2", self.softbit(*both).stdout)
        self.assertEqual(self.json(*both, "--max-loss=9", status=1)["baseline"]["too_slow"], 1)
        unrelated = self.changed(results=self.saved["results"][:1])
        self.refused(
            "bench", "--from", unrelated, "--baseline", VERSION_1, "--json", saying="none of"
        )

    def test_the_plot_has_a_panel_for_each_series_and_a_curve_for_each_instruction_set(self):
        def panels(*names):
            results = [
                {**self.saved["results"][0], "case": name, "isa": isa}
                for name in names
                for isa in ["avx2", "neon"]
            ]
            self.softbit("bench", "--from", self.changed(results=results), "--plot", "p.svg")
            return ElementTree.fromstring(self.read("p.svg")).findall(f"*/{SVG}svg")

        def texts(panel):
            return [text.text for text in panel.iter(f"{SVG}text")]

        drawn = panels("k1000", "8bit-k40", "k10", "logmap", "8bit-k512", "k100", "2x2", "16x16")
        self.assertEqual([texts(each)[0] for each in drawn], ["crc/kN", "crc/8bit-kN", "crc/NxN"])
        self.assertEqual(texts(drawn[0])[-3:], ["avx2", "neon", self.saved["cpu"]])
        curve = drawn[0].find(f"{SVG}g/{SVG}path").get("d")
        left, middle, right = (float(point.split()[0]) for point in curve[1:].split("L"))
        self.assertLess(left, right)
        self.assertAlmostEqual(middle, (left + right) / 2, places=0)
        self.assertIn("bits a call", texts(panels("logmap")[0]))

    def test_a_damaged_file_is_refused(self):
        first = self.saved["results"][0]
        changes = {
            "newer softbit": {"version": 2},
            "'softbit bench' wrote": {"format": "softbit-sim"},
            "'results'": {"results": []},
            "result 1: expected 'kernel'": {"results": [first, 5]},
            "'items_per_second'": {"results": [{**first, "items_per_second": 0}]},
        }
        for words, change in changes.items():
            self.refused("bench", "--baseline", self.changed(**change), saying=["changed", words])
        self.refused("bench", "--from", self.write("cut.json", "{\n"), saying="cut.json: line 2")
