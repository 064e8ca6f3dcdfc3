import re

from harness import CliTest


class EveryScenario(CliTest):
    """Short enough for the sanitizers, which the tests of error rates are not."""

    def help(self, *scenario):
        return self.softbit("sim", *scenario, "--help").stdout.decode()

    def test_it_runs_two_frames(self):
        listing = self.help().split("SCENARIO is one of these")[1].split("\n\n")[0]
        scenarios = re.findall(r"(?m)^  (\S+)", listing)
        self.assertIn("turbo", scenarios)
        scenarios.remove("exit")  # a chart, not a count of frames
        for scenario in scenarios:
            usage = self.help(scenario)
            with self.subTest(scenario):
                axis = "--ebn0" if "\n  --ebn0 " in usage else "--snr"
                report = self.json("sim", scenario, axis, 2, "--max-frames", 2, "--threads", 1)
                self.assertEqual([point["frames"] for point in report["points"]], [2])
