"""When a run goes on from a results file, and who owns that file."""

import json
import signal
import subprocess
import time

from harness import ROOT, SOFTBIT, CliTest

UNCODED = ["sim", "uncoded", "--k", 200, "--modulation", "16qam", "--ebn0", "8,12"]
CUSTOM = ["sim", "turbo", "--code", "custom", "--polynomials", "13,15", "--k", 64, "--ebn0", 9]


def lines(values):
    return "".join(f"{value}\n" for value in values)


class Resuming(CliTest):
    def start(self, *run, **options):
        return self.json(*run, "--max-frames", 100, "-o", "r.json", **options)

    def goes_on(self, saved, *run, **options):
        """The saved point's time shows that its counts were taken over, not made again."""
        saved["points"][0]["seconds"] = 1000
        self.write("r.json", json.dumps(saved))
        results = self.json(*run, "--max-frames", 200, "-o", "r.json", **options)
        self.assertGreaterEqual(results["points"][0]["seconds"], 1000)
        fresh = self.json(*run, "--max-frames", 200, **options)
        for key in ["frames", "frame_errors", "bit_errors"]:
            self.assertEqual(*([point[key] for point in r["points"]] for r in (results, fresh)))

    def stays(self, saved, *run, saying, **options):
        self.write("r.json", json.dumps(saved))
        self.refused(*run, "--max-frames", 200, "-o", "r.json", saying=saying, **options)
        self.assertEqual(json.loads(self.read("r.json")), saved)

    def test_the_version_alone_does_not_matter(self):
        self.goes_on({**self.start(*UNCODED), "softbit": "7.0.1"}, *UNCODED)

    def test_the_content_of_an_interleaver_matters(self):
        one, other = lines(range(64)), lines([*range(62), 63, 62])
        for path in ["i.txt", "-"]:
            run = [*CUSTOM, "--interleaver", path]
            self.write("r.json", "")
            self.write("i.txt", one)
            saved = self.start(*run, stdin=one.encode())
            self.write("i.txt", other)
            self.stays(saved, *run, stdin=other.encode(), saying="earlier content")
            self.write("i.txt", one)
            self.goes_on(saved, *run, stdin=one.encode())

    def test_the_content_of_the_positions_matters(self):
        run = ["sim", "doa", "--snr", 8, "--positions", self.write("p.txt", "0\n0.5\n1\n1.5\n")]
        saved = self.json(*run, "--max-frames", 2)
        self.write("p.txt", "0\n0.5\n1\n1.4\n")
        self.stays(saved, *run, saying=["earlier content", "p.txt"])

    def test_a_file_whose_content_was_not_recorded_is_not_trusted(self):
        run = [*CUSTOM, "--interleaver", self.write("i.txt", lines(range(64)))]
        saved = self.start(*run)
        del saved["inputs"]
        self.stays(saved, *run, saying=["does not record", "i.txt"])

    def test_the_kernels_in_use_matter_and_no_others(self):
        run = ["sim", "turbo", "--k", 40, "--ebn0", 2]
        saved = self.start(*run)
        name = "lte-turbo-decode"
        stored = (ROOT / "tools/conform/digests.inc").read_text()
        self.assertIn(f'\nDIGEST("{name}", 0x{saved["kernels"][name]})', stored)
        self.stays({**saved, "kernels": {**saved["kernels"], name: "0"}}, *run, saying=name)
        self.assertIn(f"{name}-extremes-check", saved["kernels"])
        self.goes_on({**saved, "kernels": {**saved["kernels"], "mmse-detect": "0"}}, *run)
        self.assertNotIn(name, self.json(*run, "--engine", "ref", "--max-frames", 1)["kernels"])
        self.stays({**saved, "kernels": []}, *run, saying="damaged")

    def test_frames_that_now_end_otherwise_show_a_change_that_no_digest_covers(self):
        saved = self.start(*UNCODED, "--seed", 2)
        saved["parameters"]["seed"] = 1
        self.stays(saved, *UNCODED, saying=["at 12 dB", "does not now"])

    def test_an_option_that_only_one_version_has_must_be_unused(self):
        saved = self.start(*UNCODED)
        del saved["parameters"]["fading"]
        self.stays(saved, *UNCODED, "--fading", "rayleigh", saying="--fading")
        self.goes_on(saved, *UNCODED)
        saved["parameters"]["phase_noise"] = 0.1
        self.stays(saved, *UNCODED, saying="--phase-noise 0.1")

    def test_results_without_digests_are_of_the_first_releases_kernels(self):
        saved = self.start(*UNCODED)
        del saved["inputs"], saved["kernels"]
        self.goes_on(saved, *UNCODED)

    def test_the_axis_matters(self):
        run = ["sim", "turbo", "--k", 40]
        self.stays(self.start(*run, "--ebn0", 1), *run, "--snr", 1, saying=["ebn0_db", "snr_db"])


class Owner(CliTest):
    def test_a_second_run_is_refused_until_the_first_ends_in_any_way(self):
        run = [*UNCODED, "--ebn0", 12, "--threads", 1]
        (self.dir / "link.json").symlink_to("r.json")
        for number in [signal.SIGKILL, signal.SIGTERM]:
            (self.dir / "r.json").unlink(missing_ok=True)
            first = subprocess.Popen(
                [SOFTBIT, *map(str, run), "--errors=1000000000", "-o", "r.json"],
                cwd=self.dir,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            self.addCleanup(first.kill)
            while not (self.dir / "r.json").exists() and first.poll() is None:
                time.sleep(0.02)
            for second, name in [(run, "r.json"), (run, "link.json"), (["sim", "exit"], "r.json")]:
                message = self.softbit(*second, "-o", name, status=2).stderr.decode()
                self.assertIn(f"{name}: is in use by another run", message)
            self.softbit(*run, "--errors", 1, "-o", "other.json")
            first.send_signal(number)
            self.assertEqual(first.wait(), -number)
            frames = json.loads(self.read("r.json"))["points"][0]["frames"]
            self.softbit(*run, "--max-frames", frames + 1, "-o", "r.json")
            self.assertEqual([name for name in self.files() if name.endswith(".lock")], [])
