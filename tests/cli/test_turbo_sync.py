"""turbo-decode on a ground station's stream of CCSDS soft symbols."""

import binascii
import json
import os
import random
import select
import subprocess

from harness import SOFTBIT, CliTest, bits_of, pack

K, FRAME_BYTES = 1784, 223
MARKERS = {
    "1/2": "034776C7272895B0",
    "1/3": "25D5C0CE8990F6C9461BF79C",
    "1/4": "034776C7272895B0FCB88938D8D76A4F",
    "1/6": "25D5C0CE8990F6C9461BF79CDA2A3F31766F0936B9E40863",
}


def randomiser(count):
    sequence = bits_of(b"\xff")
    while len(sequence) < count:
        sequence.append(sequence[-1] ^ sequence[-3] ^ sequence[-5] ^ sequence[-8])
    return sequence


class Sync(CliTest):
    def setUp(self):
        super().setUp()
        self.random = random.Random(3)

    def send(self, count, rate="1/3", ebn0_db=3.0):
        """Sets `self.frames`, and returns each one's symbols, the marker first."""
        self.code = ["--code", "ccsds", "--k", K, "--rate", rate]
        bodies = [self.random.randbytes(FRAME_BYTES - 2) for _ in range(count)]
        self.frames = [body + binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "big") for body in bodies]
        command = ["turbo-encode", "-", "-o", "-", *self.code, "--output-bits=unpacked"]
        code = self.softbit(*command, stdin=b"".join(self.frames)).stdout
        length = len(code) // count
        marker, sequence = bits_of(bytes.fromhex(MARKERS[rate])), randomiser(length)
        self.sent = [
            marker + [bit ^ r for bit, r in zip(code[i * length : (i + 1) * length], sequence)]
            for i in range(count)
        ]
        self.deviation = 16 * (length / K / 2 / 10 ** (ebn0_db / 10)) ** 0.5
        gauss = self.random.gauss
        return [[round(gauss(16 - 32 * bit, self.deviation)) for bit in f] for f in self.sent]

    def noise(self, count):
        return [round(self.random.gauss(0, self.deviation)) for _ in range(count)]

    def command(self, *options):
        return ["turbo-decode", "in.soft", "-o", "out", *self.code, "--sync", *options]

    def receive(self, pieces, *options, status=0):
        self.write("in.soft", pack("h", [value for piece in pieces for value in piece]))
        command = self.command("--derandomise", "--report=lines", *options)
        report = self.json(*command, status=status)
        self.lines = [json.loads(line) for line in self.read("lines").splitlines()]
        return report

    def test_the_randomiser_and_the_markers_that_are_sent(self):
        self.assertEqual(randomiser(40), bits_of(bytes.fromhex("FF480EC09A")))
        for rate in MARKERS:
            self.send(1, rate)
            options = ["--sync", "--randomise", "--output-bits=unpacked"]
            done = self.softbit(
                "turbo-encode", "-", "-o", "-", *self.code, *options, stdin=self.frames[0]
            )
            self.assertEqual(list(done.stdout), self.sent[0])

    def test_each_rate_is_found_in_either_polarity_at_any_snr(self):
        for rate in MARKERS:
            for ebn0_db in [2, 40]:
                first, second = self.send(2, rate, ebn0_db)
                pieces = [self.noise(700), [-value for value in first], second, first[:900]]
                for engine in ["fixed", "ref"]:
                    report = self.receive(pieces, "--crc=crc16", "--engine", engine)
                    self.assertEqual(self.read("out"), b"".join(self.frames))
                    self.assertEqual((report["inverted"], report["slips"]), (1, 0))
                    places = [(line["position"], line["inverted"]) for line in self.lines]
                    self.assertEqual(places, [(700, True), (700 + len(first), False)])

    def test_only_a_frame_that_a_slip_hits_is_lost(self):
        symbols = self.send(12)
        del symbols[1][2000]
        symbols[3][3000:3000] = self.noise(2)
        del symbols[5][1500:]
        symbols[7] += self.noise(20011)
        symbols[9][:96] = self.noise(96)
        for threads in [1, 3]:
            options = ["--crc=crc16", "--drop-failed", "--cadu", "--threads", threads]
            report = self.receive(symbols, *options, status=1)
            kept = [frame for i, frame in enumerate(self.frames) if i not in (1, 3, 5)]
            self.assertEqual(self.read("out"), b"".join(b"\x1a\xcf\xfc\x1d" + f for f in kept))
            self.assertEqual((report["blocks"], report["crc_failures"], report["slips"]), (9, 3, 4))
            self.assertEqual(
                [line["trusted"] for line in self.lines], [line["crc_ok"] for line in self.lines]
            )

    def test_loss_to_perfect_framing(self):
        """At the edge of decoding, with a slip before two frames in three."""
        count = int(os.environ.get("SYNC_FRAMES", 40))
        frames = self.send(count, ebn0_db=0.7)
        self.receive(frame + self.noise(i % 3) for i, frame in enumerate(frames))
        framed = pack("h", [value for frame in frames for value in frame[96:]])
        command = ["turbo-decode", "-", "-o", "-", *self.code, "--derandomise"]
        found, perfect = (
            sum(frame in output for frame in self.frames)
            for output in [self.read("out"), self.softbit(*command, stdin=framed).stdout]
        )
        if "SYNC_FRAMES" in os.environ:
            print(f"{found} of {count} frames, and {perfect} with perfect framing")
        self.assertGreater(perfect, 0.9 * count)
        self.assertLess(perfect - found, 0.01 * count)

    def test_noise_and_silence_give_no_frame(self):
        self.send(1)
        for values in [self.noise(200000), [0] * 20000]:
            self.assertEqual(self.receive([values], status=1)["blocks"], 0)
            self.assertIn(b"found no sync marker", self.softbit(*self.command(), status=1).stderr)

    def test_a_forgotten_randomiser_is_named(self):
        self.receive(self.send(2))
        self.assertIn(
            b"passes with --derandomise", self.softbit(*self.command("--crc=16"), status=1).stderr
        )
        self.assertIn(b"it is one with --derandomise", self.softbit(*self.command()).stderr)

    def test_floats_of_any_amplitude(self):
        values = [value for frame in self.send(2) for value in frame]
        for gain in [1e-6, 1e6]:
            self.write("in.soft", pack("f", [gain * (value + 0.1) for value in values]))
            self.softbit(*self.command("--derandomise", "--format=float32"))
            self.assertEqual(self.read("out"), b"".join(self.frames))

    def test_a_live_stream_gets_a_frame_back_before_the_next_one_ends(self):
        first, second = self.send(2)
        arguments = ["turbo-decode", "-", "-o", "-", *self.code, "--sync", "--derandomise"]
        command = [SOFTBIT, *map(str, arguments)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            os.write(process.stdin.fileno(), pack("h", first + second[:1000]))
            self.assertTrue(select.select([process.stdout], [], [], 60)[0])
            self.assertEqual(os.read(process.stdout.fileno(), 1000), self.frames[0])
