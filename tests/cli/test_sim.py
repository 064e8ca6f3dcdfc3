"""The simulator's engine and files, on its simplest scenario."""

import csv
import json
import math
import os
import pty
import re
import signal
import subprocess
import time
import xml.etree.ElementTree as xml

from harness import ROOT, SOFTBIT, CliTest, isas

RUN = ["sim", "uncoded", "--k", 200, "--modulation", "16qam"]
SHORT = [*RUN, "--ebn0", "8,12", "--errors", 150]
FIXTURE = ROOT / "tests/cli/sim_results_v1.json"


def counts(results):
    return [{k: v for k, v in point.items() if k != "seconds"} for point in results["points"]]


def texts(svg):
    return ["".join(node.itertext()) for node in xml.fromstring(svg).findall(".//{*}text")]


class Engine(CliTest):
    def test_counts_depend_on_the_seed_alone(self):
        expected = counts(self.json(*SHORT, "--threads", 1))
        self.assertEqual([point["frame_errors"] for point in expected], [150, 150])
        for more in [["--threads", 2], ["--threads", 5], *(["--isa", isa] for isa in isas())]:
            self.assertEqual(counts(self.json(*SHORT, *more)), expected, more)
        self.assertEqual(counts(self.json(*RUN, "--ebn0", 12, "--errors", 150)), expected[1:])
        self.assertNotEqual(counts(self.json(*SHORT, "--seed", 2)), expected)

    def test_a_point_ends_at_the_first_limit_and_one_limit_alone_is_the_only_one(self):
        def ends(*more):
            (point,) = self.json(*RUN, *more)["points"]
            return point["frames"], point["frame_errors"]

        self.assertEqual(ends("--ebn0", -5), (100, 100))
        self.assertEqual(ends("--ebn0", -5, "--max-frames", 333), (333, 333))
        self.assertEqual(ends("--ebn0", -5, "--max-frames", 333, "--errors", 7), (7, 7))
        self.assertEqual(ends("--ebn0", 30, "--max-frames", 333, "--errors", 7), (333, 0))

    def test_ranges_and_lists(self):
        for text, expected in [
            ("0:0.1:0.3", [0, 0.1, 0.2, 0.3]),
            ("-1:0.75:1", [-1, -0.25, 0.5]),
            ("2:-1:0, 5", [2, 1, 0, 5]),
        ]:
            points = self.json(*RUN, "--ebn0", text, "--max-frames", 1)["points"]
            self.assertEqual([point["ebn0_db"] for point in points], expected)

    def test_a_listed_failure_replays_and_the_frames_between_are_clean(self):
        (point,) = self.json(*RUN, "--ebn0", 10, "--errors", 3)["points"]
        replays = [self.json(*RUN, "--ebn0", 10, "--replay", n) for n in range(point["frames"])]
        self.assertEqual([r["frame"] for r in replays if r["bit_errors"]], point["failed_frames"])
        self.assertEqual(sum(r["bit_errors"] for r in replays), point["bit_errors"])

    def test_memory_does_not_grow_with_the_frames(self):
        def peak_kib(frames):
            command = [SOFTBIT, "sim", "uncoded", "--k=8", "--ebn0=0", f"--max-frames={frames}"]
            child = subprocess.Popen([*command, "--threads=1"], stdout=subprocess.DEVNULL)
            _, child.returncode, usage = os.wait4(child.pid, 0)
            self.assertEqual(child.returncode, 0)
            return usage.ru_maxrss

        self.assertLess(peak_kib(1_000_000), peak_kib(1000) + 512)

    def test_uncoded_qam_agrees_with_the_closed_forms(self):
        for name in ["bpsk", "qpsk", "16qam", "64qam", "256qam", "1024qam"]:
            for more in [[], ["--fading", "rayleigh"], ["--engine", "ref", "--max-frames", 20]]:
                run = ["sim", "uncoded", "--modulation", name, "--max-frames", 500, *more]
                for point in self.json(*run, "--ebn0", "2,6")["points"]:
                    reach = point["ber_high"] - point["ber_low"]  # four standard errors
                    self.assertAlmostEqual(point["ber"], point["exact_ber"], None, run, reach)

    def test_the_closed_forms_are_the_textbook_ones(self):
        def exact(*more):
            run = ["sim", "uncoded", "--ebn0", 10, "--max-frames", 1, *more]
            return self.json(*run)["points"][0]["exact_ber"]

        a, b, c = (math.erfc(n * math.sqrt(0.4 * 10)) for n in (1, 3, 5))
        self.assertAlmostEqual(exact() / math.erfc(math.sqrt(10)), 0.5)
        self.assertAlmostEqual(exact("--modulation", "16qam"), (3 * a + 2 * b - c) / 8)
        self.assertAlmostEqual(exact("--fading", "rayleigh"), (1 - math.sqrt(10 / 11)) / 2)


class Files(CliTest):
    def saved_frames(self):
        exists = (self.dir / "r.json").exists()
        return json.loads(self.read("r.json"))["points"][-1]["frames"] if exists else 0

    def test_after_ctrl_c_or_a_kill_it_ends_as_an_unbroken_run(self):
        run = [*RUN, "--ebn0", 12, "--threads", 1, "-o", "r.json"]
        for number in [signal.SIGKILL, signal.SIGINT]:
            before = self.saved_frames()
            child = subprocess.Popen(
                [SOFTBIT, *map(str, run), "--errors=1000000000"],
                cwd=self.dir,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
            )
            self.addCleanup(child.kill)
            while self.saved_frames() == before and child.poll() is None:
                time.sleep(0.02)
            child.send_signal(number)
            message = child.communicate(timeout=60)[1]
            self.assertEqual(child.returncode, -number)
        self.assertIn(b"goes on from r.json", message)
        saved = json.loads(self.read("r.json"))
        self.assertFalse(saved["complete"])
        limit = ["--errors", saved["points"][0]["frame_errors"] + 50]
        self.assertEqual(
            counts(self.json(*run, *limit)), counts(self.json(*RUN, "--ebn0", 12, *limit))
        )

    def test_a_finished_point_is_not_run_again_and_more_can_be_added(self):
        first = self.json(*SHORT, "-o", "r.json")
        more = self.json(*SHORT, "--ebn0", "8:2:12", "-o", "r.json")
        self.assertEqual(more["points"][::2], first["points"])

    def test_results_of_anything_else_are_refused_and_stay_as_they_were(self):
        self.softbit(*SHORT, "-o", "r.json")
        saved = self.read("r.json")
        for more, words in [
            (["--k", 201], ["--k 200", "201"]),
            (["--seed", 2], "--seed 1"),
            (["--engine", "ref"], "--engine fixed"),
            (["--ebn0", 8], "12 dB"),
            (["--errors", 149], "--errors"),
            (["--max-frames", 200], "--max-frames"),
            (["--plot", "absent/p.svg"], "absent/p.svg"),
            (["--csv", "r.json"], "two outputs"),
        ]:
            self.refused(*SHORT, *more, "-o", "r.json", saying=words)
            self.assertEqual(self.read("r.json"), saved)
        for text, words in [
            (b"notes", "expected results"),
            (b"[1]", "other JSON"),
            (saved[:-40], "expected results"),
            (saved.replace(b'"version": 1', b'"version": 2'), "version 2"),
            (saved.replace(b'"frame_errors": 150', b'"frame_errors": -1'), "damaged"),
            (saved.replace(b'"fer":', b'"far":'), "damaged"),
        ]:
            self.refused(*SHORT, "-o", self.write("r.json", text), saying=["r.json", words])
            self.assertEqual(self.read("r.json"), text)

    def test_bad_usage_is_refused_before_any_work(self):
        ranges = ["2:0.5:0", "0:0:1", "0:1", "0:1:2:3", "x", "1,", "nan", "1,1", "0:1e-9:1", "500"]
        for text in ranges:
            self.refused(*RUN, "--ebn0", text, "-o", "r.json", saying=["--ebn0", text])
        for more in [["--errors", 0], ["--max-frames", -1], ["--snr", 1], ["--threads", 0]]:
            self.refused(*RUN, *more, "-o", "r.json", saying=more[0])
        self.refused(*RUN, "-o", "r.csv", saying="--csv")
        self.refused(*RUN, "--replay", 0, saying="11 points")
        self.refused("sim", "nonesuch", saying="uncoded")

    def test_csv_has_the_figures_of_the_json(self):
        points = self.json(*SHORT, "--csv", "r.csv")["points"]
        rows = list(csv.DictReader(self.read("r.csv").decode().splitlines()))
        self.assertLess({"ebn0_db", "frames", "fer", "ber_high", "exact_ber"}, set(rows[0]))
        for row, point in zip(rows, points):
            self.assertEqual({k: float(v) for k, v in row.items()}, {k: point[k] for k in row})
        self.assertEqual(len(rows), 2)

    def test_a_pipe_gets_plain_lines_and_a_terminal_a_live_one(self):
        lines = self.softbit(*SHORT).stdout.decode().splitlines()
        self.assertEqual([line.split()[0] for line in lines], ["#", "#", "ebn0_db", "8", "12"])
        self.assertNotIn("\033", "".join(lines))
        self.assertEqual(len(json.loads(self.softbit(*SHORT, "-o", "-").stdout)["points"]), 2)
        ours, theirs = pty.openpty()
        self.softbit(*SHORT, stdout=theirs, env={**os.environ, "TERM": "xterm"})
        self.assertRegex(os.read(ours, 65536).decode(), r"\[[# ]+\] +\d+% \d+ s left, point 1/2")
        os.close(ours)
        os.close(theirs)

    def test_a_file_of_format_version_1_opens(self):
        self.softbit("plot", FIXTURE, "-o", "p.svg")
        self.assertIn("closed form", texts(self.read("p.svg")))
        saved = json.loads(FIXTURE.read_text())
        self.write("r.json", json.dumps(saved))
        self.assertEqual(
            self.json(*SHORT, "--errors", 3, "-o", "r.json")["points"], saved["points"]
        )
        for point, before in zip(self.json(*SHORT, "-o", "r.json")["points"], saved["points"]):
            self.assertEqual(point["frame_errors"], 150)
            self.assertEqual(point["failed_frames"][:3], before["failed_frames"])


class Plots(CliTest):
    def test_curves_are_named_by_what_sets_them_apart(self):
        self.softbit(*SHORT, "-o", "a.json", "--plot", "a.svg")
        self.softbit(*SHORT, "-o", "b.json", "--fading", "rayleigh")
        self.softbit(*SHORT, "-o", "c.json", "--label", "<mine> & more")
        self.assertLess({"Eb/N0 (dB)", "bit error rate", "10-3"}, set(texts(self.read("a.svg"))))
        both = self.softbit("plot", "a.json", "b.json", "c.json", "-o", "-").stdout
        self.assertLess({"fading=none", "fading=rayleigh", "<mine> & more"}, set(texts(both)))

    def test_a_bound_that_all_curves_share_is_drawn_once(self):
        for name, more in [("a", []), ("b", ["--seed", 2]), ("c", ["--fading", "rayleigh"])]:
            self.softbit(*SHORT, "-o", name, *more)
        for other, bounds in [("b", 1), ("c", 2)]:
            svg = self.softbit("plot", "a", other, "--y", "ber", "-o", "-").stdout
            self.assertEqual(sum("closed form" in text for text in texts(svg)), bounds)

    def test_a_point_lies_where_the_logarithmic_axis_says_and_clear_of_the_frame(self):
        results = json.loads(FIXTURE.read_text())
        results["points"] = [{"ebn0_db": x, "fer": 10.0**-x, "ber": 0} for x in (4, 0, 1)]
        svg = self.softbit("plot", self.write("r.json", json.dumps(results)), "-o", "-").stdout
        line = xml.fromstring(svg).find(".//{*}g/{*}path").get("d")
        a, b, c = ([float(v) for v in pair.split()] for pair in line[1:].split("L"))
        for i in range(2):
            self.assertAlmostEqual((b[i] - a[i]) / (c[i] - a[i]), 0.25, 3)
            self.assertLess(a[i], c[i])
        frame = xml.fromstring(svg).find("{*}path[@fill='none']").get("d")
        left, bottom, right, top = map(float, re.findall(r"[\d.]+", frame)[:4])
        self.assertGreater(min(a[0] - left, a[1] - top, right - c[0], bottom - c[1]), 8)

    def test_any_title_or_label_is_well_formed_and_fits(self):
        for text, shown in [
            (b"Caf\xe9 \xb5s", "Caf\ufffd \ufffds"),
            (b"a\x01b\tc\x7fd ]]> &amp;", "a b c d ]]> &amp;"),
            (
                b"\xef\xbf\xbf \xed\xa0\x80 \xf0\x9f",
                "\ufffd" * 3 + " \ufffd\ufffd\ufffd \ufffd\ufffd",
            ),
            *((long.encode(), long) for long in ["ж" * 300, "x" + "語" * 3000, "😀" * 200]),
        ]:
            text = os.fsdecode(text)
            titled = texts(self.softbit("plot", FIXTURE, "--title", text, "-o", "-").stdout)
            self.assertIn(shown, "".join(titled))
            self.assertLessEqual(max(map(len, titled)), 88)
            labelled = texts(self.softbit(*SHORT, "--label", text, "--plot", "-").stdout)
            if len(shown) > 88:
                self.assertIn(shown[:100], "".join(labelled))
                self.assertNotIn("\ufffd", "".join(labelled))

    def test_a_run_without_errors_still_draws(self):
        self.softbit(*RUN, "--ebn0", 100, "--max-frames", 5, "--plot", "p.svg")
        self.assertNotRegex(self.read("p.svg").decode(), "nan|inf")

    def test_bad_input_is_refused(self):
        self.refused("plot", FIXTURE, "--y", "mse", "-o", "p.svg", saying=["mse", "exact_ber"])
        self.refused("plot", self.write("x.json", "{}"), "-o", "p.svg", saying="x.json")
        self.write("snr.json", FIXTURE.read_text().replace("ebn0_db", "snr_db"))
        self.refused("plot", FIXTURE, "snr.json", "-o", "p.svg", saying=["snr_db", "ebn0_db"])
