"""turbo-decode on a ground station's stream of CCSDS soft symbols."""

import binascii
import itertools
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
        self.assertIn(
            b"it is one with --derandomise", self.softbit(*self.command(), status=1).stderr
        )

    def test_floats_of_any_amplitude(self):
        values = [value for frame in self.send(2) for value in frame]
        for gain in [1e-6, 1e6]:
            self.write("in.soft", pack("f", [gain * (value + 0.1) for value in values]))
            self.softbit(*self.command("--derandomise", "--format=float32"))
            self.assertEqual(self.read("out"), b"".join(self.frames))

    def test_the_level_may_change_by_any_factor_across_silence_and_idle_noise(self):
        frames = self.send(8)
        for code, name, gains in [
            ("f", "float32", [1, 0.03, 1e-25, 1e25, 1e-6, 1e-6, 1e3, 1]),
            ("d", "float64", [1e-250, 1e250, 1, 1e-40, 1e60, 1, 1e-3, 1]),
            ("h", "int16", [300, 1, 300, 1, 1, 30, 1, 300]),
        ]:
            values = [0] * 9001 + [x * gains[0] / 300 for x in self.noise(30000)]
            for gain, frame in zip(gains, frames):
                values += [gain * value for value in frame]
                values += [0] * 777 if gain == 1 else []
            self.write("in.soft", pack(code, [round(x) for x in values] if code == "h" else values))
            for engine in ["fixed", "ref"]:
                self.softbit(*self.command("--derandomise", "--format", name, "--engine", engine))
                self.assertEqual(self.read("out"), b"".join(self.frames), (name, engine))

    def test_an_impulse_does_not_hide_a_marker(self):
        frames = self.send(4)
        for frame in frames:
            frame[self.random.randrange(96)] = self.random.choice([-20000, 20000])
        self.receive(frames, "--crc=ccsds")
        self.assertEqual(self.read("out"), b"".join(self.frames))

    def test_qpsk_is_found_in_all_eight_phases_and_named_when_it_is_not_given(self):
        for rate, lead in [("1/2", 700), ("1/6", 701)]:
            sent = [value for frame in self.send(3, rate) for value in frame]
            values = self.noise(lead) + sent + self.noise(lead % 2)
            pairs = [complex(i, q) for i, q in zip(values[::2], values[1::2])]
            for mirrored, turn in itertools.product([False, True], [1, 1j, -1, -1j]):
                turned = [turn * (z.conjugate() if mirrored else z) for z in pairs]
                pieces = [(int(z.real), int(z.imag)) for z in turned]
                plain = not mirrored and turn in (1, -1)
                report = self.receive(pieces, "--qpsk")
                self.assertEqual(self.read("out"), b"".join(self.frames))
                self.assertEqual(
                    (report["turned"], self.lines[0]["position"]), (0 if plain else 3, lead)
                )
                done = self.softbit(*self.command("--derandomise"), status=0 if plain else 1)
                self.assertEqual(b"try --qpsk" in done.stderr, not plain)

    def test_the_phase_of_qpsk_may_change_between_frames(self):
        frames = self.send(4)
        frames[1][::2], frames[1][1::2] = [-q for q in frames[1][1::2]], frames[1][::2]
        frames[2][1::2] = [-q for q in frames[2][1::2]]
        for engine in ["fixed", "ref"]:
            self.assertEqual(self.receive(frames, "--qpsk", "--engine", engine)["slips"], 0)
            self.assertEqual(self.read("out"), b"".join(self.frames))
        self.refused("turbo-decode", "in.soft", "-o", "x", *self.code, "--qpsk", saying="--sync")

    def test_the_long_randomiser_and_the_hints_between_the_two(self):
        short = self.send(2)
        long = bits_of(bytes.fromhex("1C71B91BA9"))
        while len(long) < len(short[0]) - 96:
            long.append(long[-3] ^ long[-17])
        flips = [0] * 96 + [a ^ b for a, b in zip(long, randomiser(len(long)))]
        options = ["--sync", "--randomise", "--randomiser=long", "--output-bits=unpacked"]
        done = self.softbit(
            "turbo-encode", "-", "-o", "-", *self.code, *options, stdin=self.frames[0]
        )
        self.assertEqual(list(done.stdout), [a ^ b for a, b in zip(self.sent[0], flips)])
        frames = [[-x if flip else x for x, flip in zip(frame, flips)] for frame in short]
        for right, wrong, values in [("long", "short", frames), ("short", "long", short)]:
            self.receive(values, "--randomiser", right, "--crc=ccsds")
            self.assertEqual(self.read("out"), b"".join(self.frames))
            for crc in ["none", "ccsds"]:
                done = self.softbit(*self.command("--randomiser", wrong, "--crc", crc), status=1)
                self.assertIn(f"with --randomiser {right}\n".encode(), done.stderr)

    def test_a_frame_that_holds_under_the_other_crc_is_named(self):
        self.receive(self.send(2))
        done = self.softbit(*self.command("--derandomise", "--crc=crc16-lte"), status=1)
        self.assertIn(b"passes with --crc ccsds", done.stderr)

    def test_a_live_stream_gets_a_frame_back_before_the_next_one_ends(self):
        first, second = self.send(2)
        arguments = ["turbo-decode", "-", "-o", "-", *self.code, "--sync", "--derandomise"]
        command = [SOFTBIT, *map(str, arguments)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            os.write(process.stdin.fileno(), pack("h", first + second[:1000]))
            self.assertTrue(select.select([process.stdout], [], [], 60)[0])
            self.assertEqual(os.read(process.stdout.fileno(), 1000), self.frames[0])
