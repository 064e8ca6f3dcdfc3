"""examples/nbiot_uplink.c, from a radio's raw samples to the payloads that were sent."""

import subprocess

from harness import SOFTBIT, CliTest

EXAMPLE = SOFTBIT.parents[2] / "examples/nbiot_uplink"
BURSTS = ["a_rv0", "a_rv2", "b", "c", "d", "e", "f"]


class Example(CliTest):
    def receive(self, recording, status):
        done = subprocess.run([EXAMPLE, recording], capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def test_all_seven_bursts(self):
        done = self.receive(self.shared("raw/nbiot_uplink.sigmf-data"), 0)
        sent = [f"{b} {self.shared(f'lte/nbiot/{b}.tb').read_bytes().hex()}" for b in BURSTS]
        self.assertEqual(done.stdout.splitlines(), sent)

    def test_silence_gives_no_payload(self):
        (self.dir / "silence").write_bytes(bytes(4 * 480_000))
        done = self.receive(self.dir / "silence", 1)
        self.assertEqual(done.stdout.splitlines(), [f"{b} fails its CRC" for b in BURSTS])

    def test_a_short_recording_is_refused(self):
        (self.dir / "short").write_bytes(bytes(4000))
        self.assertIn("1000 samples end before", self.receive(self.dir / "short", 2).stderr)
