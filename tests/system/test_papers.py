"""tools/reproduce, and the figures that it reads from curves."""

import json
import math
import os
import random
import shutil
import subprocess
import unittest

from harness import ROOT, SOFTBIT
from papers.figures import Curve, Figure, verdict
from papers.run import Run, read_counts
from system import SystemTest

MPI = "mpirun --allow-run-as-root --oversubscribe -n 2 --mca pml ob1 --mca btl self,vader"


def curve_of(*points):
    """From the dB, errors and frames of each point."""
    made = []
    for db, errors, frames in points:
        rate, reach = errors / frames, math.exp(1.96 / math.sqrt(errors))
        ends = {"fer_low": rate / reach, "fer_high": rate * reach}
        made.append({"snr_db": db, "frame_errors": errors, "frames": frames, "fer": rate, **ends})
    return Curve({"axis": "snr_db", "points": made})


class Figures(unittest.TestCase):
    def test_a_crossing_is_read_on_a_logarithmic_axis(self):
        reached = curve_of((3, 100, 10**6), (1, 400, 40000)).reaches(1e-3)
        self.assertAlmostEqual(reached.value, 2)
        self.assertAlmostEqual(reached.reach, (0.098 + 0.196) / 2 / math.log(10))
        self.assertEqual((str(reached), reached.errors), ("2.00 ± 0.06", 100))

    def test_the_interval_of_a_gain_holds_the_truth_95_times_in_100_or_more(self):
        draw = random.Random(1)

        def sampled(shift):
            rates = {db: 10 ** (shift - db) for db in (2.8, 3.8)}
            return curve_of(*((db, 100, draw.gammavariate(100, 1 / r)) for db, r in rates.items()))

        gains = [sampled(0).gain_over(sampled(0.3), 1e-3) for _ in range(1000)]
        gains = [gain for gain in gains if not gain.refusal]
        self.assertGreater(len(gains), 990)
        within = sum(abs(gain.value - 0.3) < gain.reach for gain in gains) / len(gains)
        within_half = sum(abs(gain.value - 0.3) < gain.reach / 2 for gain in gains) / len(gains)
        self.assertTrue(within_half < 0.95 <= within, (within_half, within))

    def test_nothing_is_stated_or_drawn_on_fewer_than_100_errors(self):
        thin, firm = (curve_of((1, 100, 10**4), (2, errors, 10**6)) for errors in (99, 100))
        for figure in [thin.at(2), firm.gain_over(thin, 1e-3), firm.at(1) / thin.at(2)]:
            self.assertEqual(str(figure), "not stated: only 99 errors at 2 dB")
            self.assertEqual(verdict("0.2", figure), "")
        self.assertEqual([len(curve.firm("fer").points) for curve in (thin, firm)], [1, 2])
        self.assertIn("not stated: no two points", str(firm.reaches(1e-5)))

    def test_the_verdicts(self):
        for published, value, expected in [
            ("11", 10.45, "agrees"),
            ("11", 10.35, "lower here"),
            ("0.45", 0.57, "higher here"),
            ("0.1", 0.05, "undecided"),
            ("0.0", 0.05, "agrees"),
            ("under 2", 1.8, "agrees"),
            ("under 2", 1.95, "undecided"),
            ("over 0", -0.2, "contradicts"),
        ]:
            self.assertEqual(verdict(published, Figure(value, 0.1)), expected, (published, value))


class Runs(SystemTest):
    def small_paper(self, folder, errors, launcher=""):
        """Returns its faults, its page and its counts."""
        counts = self.dir / "counts.json"
        for name in [folder, "plots"]:
            (self.dir / name).mkdir(exist_ok=True)
        self.write("page.md", "Before\n<!-- claims -->\nstale\n<!-- /claims -->\nAfter\n")
        places = [self.dir / folder, self.dir, read_counts(counts)]
        run = Run(SOFTBIT, launcher.split(), ["--threads", "1"], *places, quick=False)
        qpsk, qam = (
            run.curve(name, f"uncoded --k 200 --modulation {name} --ebn0 {points}", errors)
            for name, points in [("qpsk", "6.5,7"), ("16qam", "10.25,10.75")]
        )
        run.plot("both", "Uncoded", {"QPSK": qpsk, "16-QAM": qam}, "ber")
        run.claims("page.md", "claims", [("QPSK", "3.7", qpsk.gain_over(qam, 1e-3, "ber"))])
        run.finish(counts)
        self.assertEqual(list(run.folder.glob("*.json")), [])
        curves = json.loads(counts.read_text())["curves"].values()
        points = [(p["frames"], p["bit_errors"]) for curve in curves for p in curve["points"]]
        self.ranks = qpsk.results["ranks"]
        return run.faults, self.read("page.md").decode(), points

    def test_a_claim_waits_for_its_errors_and_goes_on_from_the_counts(self):
        faults, page, _ = self.small_paper("first", 50)
        self.assertRegex("".join(faults), "page.md: QPSK: not stated: only 50 errors")
        self.assertIn("| QPSK | 3.7 | not stated", page)

        # By the closed forms, the two reach 1e-3 at 6.79 and 10.52 dB.
        faults, page, resumed = self.small_paper("second", 2000)
        self.assertEqual(faults, [])
        self.assertRegex(
            page, r"(?s)\ABefore\n.*\| 3\.7\d ± 0\.0\d \| 2,000 \| agrees \|.*After\n\Z"
        )
        self.assertIn(">16-QAM<", self.read("plots/both.svg").decode())
        (self.dir / "counts.json").unlink()
        self.assertEqual(self.small_paper("third", 2000)[2], resumed)

    def test_two_ranks_give_the_same_page(self):
        if not shutil.which("mpirun") or not (SOFTBIT.parent / "../sim/softbit-mpi.so").exists():
            self.skipTest("MPI is absent")
        shared = self.small_paper("shared", 300, f"{MPI} --mca oob_tcp_if_include lo")
        self.assertEqual(self.ranks, 2)
        (self.dir / "counts.json").unlink()
        self.assertEqual(self.small_paper("alone", 300), shared)


class TheManual(SystemTest):
    def setUp(self):
        super().setUp()
        self.docs = shutil.copytree(ROOT / "docs", self.dir / "docs")

    def reproduce(self, *args, status, **variables):
        command = [ROOT / "tools/reproduce", "--softbit", SOFTBIT, "--docs", self.docs, *args]
        command += ["--threads", "1", "--folder", self.dir / "runs"]
        done = subprocess.run(
            command, capture_output=True, text=True, env={**os.environ, **variables}, check=False
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr

    def change(self, name, old, new):
        text = (self.docs / name).read_text()
        self.assertIn(old, text)
        (self.docs / name).write_text(text.replace(old, new, 1))

    def test_its_tables_follow_from_counts_that_still_hold(self):
        def times():
            return {path: path.stat().st_mtime_ns for path in self.dir.rglob("*")}

        before = times()
        self.reproduce("--quick", status=0)
        self.assertEqual(times(), before)

    def test_an_outdated_table_or_count_is_noticed(self):
        self.change("coloured-noise.md", "lower here", "agrees")
        self.assertIn("'claims' should be", self.reproduce("--quick", "coloured-noise", status=1))
        self.change("results/counts/coloured-noise.json", '"bit_errors":', '"bit_errors":1')
        self.assertIn("other counts", self.reproduce("--quick", "coloured-noise", status=1))
        self.change("results/counts/doa.json", '"seed":1', '"seed":2')
        self.assertIn("--afresh", self.reproduce("--quick", "doa", status=2))
        self.change("results/counts/doa.json", '"version": 1', '"version": 2')
        self.assertIn("found softbit-counts 2", self.reproduce("doa", status=2))

    def test_bad_use_is_refused(self):
        self.assertIn("expected some of", self.reproduce("turbo", status=2))
        self.assertIn("--launcher", self.reproduce(status=2, OMPI_COMM_WORLD_SIZE="4"))
