"""conv-decode with --algorithm viterbi, --stream and --sync."""

import binascii
import json
import random

from harness import CliTest, bits_of, isas, pack

MARKER = bytes.fromhex("1acffc1d")
RANDOMISER = bytes.fromhex("ff480ec09a0d70bc8e2c93ada7b746ce5a977dcc32a2bf3e0a10f18894cdeab1")
CCSDS = ["--code", "ccsds"]


def noisy(bits, deviation, seed=1):
    noise = random.Random(seed)
    return [round(noise.gauss(-32 if bit else 32, deviation)) for bit in bits]


def text_of(data):
    return "".join(map(str, bits_of(data)))


class ViterbiTest(CliTest):
    def encode(self, data, k, *code):
        form = ["--k", k, "--output-bits=unpacked", *code]
        return list(self.softbit("conv-encode", "-", "-o", "-", *form, stdin=data).stdout)

    def sent_as_stream(self, data, *code):
        return self.encode(data, 8 * len(data), "--ends", "truncated", *code)

    def decode(self, values, *options, status=0, code="h"):
        self.write("in", pack(code, values))
        return self.json("conv-decode", "in", "-o", "out", *options, status=status)


class Blocks(ViterbiTest):
    def test_every_form_comes_back_on_every_engine(self):
        data = random.Random(1).randbytes(3 * 11)
        engines = [["--engine", "ref"], ["--threads", 2], *(["--isa", isa] for isa in isas())]
        for code in [
            ["--code", "lte", "--sent-bits", 300],
            ["--code", "lte", "--layout", "sequential", "--ends", "truncated"],
            ["--code", "ccsds", "--ends", "unknown"],
            ["--code", "wifi", "--puncturing", "110,101"],
            ["--generators", "23,33", "--feedback", 23, "--ends", "tail-biting"],
        ]:
            values = noisy(self.encode(data, 88, *code), 8)
            for engine in engines:
                report = self.decode(values, "--k", 88, "--algorithm", "viterbi", *code, *engine)
                self.assertEqual(self.read("out"), data)
                self.assertEqual((report["untrusted"], report["channel_ber"]), (0, 0))

    def test_the_report_has_the_crc_and_the_channels_errors(self):
        block = b"MIB" + (binascii.crc_hqx(b"MIB", 0) ^ 0x5555).to_bytes(2, "big")
        values = noisy(self.encode(block, 40), 0)
        values[7::20] = [-value for value in values[7::20]]
        options = ["--k", 40, "--algorithm", "viterbi", "--crc-masks", "0,5555", "--report", "r"]
        self.decode(values + [0] * 120, *options, status=1)
        good, silent = map(json.loads, self.read("r").splitlines())
        self.assertEqual((good["crc_remainder"], good["channel_ber"]), (0x5555, 6 / 120))
        self.assertEqual((good["crc_ok"], silent["crc_ok"]), (True, False))

    def test_the_simulator_agrees_with_the_reference(self):
        run = ["sim", "convolutional", "--k", 200, "--ebn0", 2, "--max-frames", 300]
        fixed, ideal = (
            self.json(*run, "--errors", 1000, "--algorithm", "viterbi", *engine)["points"][0]
            for engine in ([], ["--engine", "ref"])
        )
        self.assertGreater(ideal["frame_errors"], 30)
        self.assertLessEqual(abs(fixed["frame_errors"] - ideal["frame_errors"]), 6)

    def test_refusals(self):
        command = ["conv-decode", self.write("in", bytes(240)), "-o", "out"]
        blocks = ["--k", 40, "--algorithm", "viterbi"]
        for options, words in [
            ([*blocks, "--generators", "6,5"], ["--generators", "catastrophic"]),
            (
                [*blocks, "--generators", "5,7", "--puncturing", "11,10"],
                ["--punct", "catastrophic"],
            ),
            (["--stream", "--generators", "3,1"], ["--generators", "3 to 9"]),
            (["--stream", *CCSDS, "--puncturing", "10,01"], "--puncturing"),
            ([*blocks, "--soft", "soft"], "--soft"),
            (["--k", 40, "--ends", "unknown"], "viterbi"),
            (["--algorithm", "viterbi"], "--k K is missing"),
            (["--stream", "--k", 40], "--sync"),
            (["--stream", "--derandomise"], "--sync"),
            (["--stream", "--algorithm", "logmap"], "viterbi"),
            (["--stream", "--engine", "ref"], "--ends unknown"),
        ]:
            self.refused(*command, *options, saying=words)


class Streams(ViterbiTest):
    def test_it_is_joined_anywhere_in_any_format(self):
        data = random.Random(2).randbytes(3000)
        for code in [CCSDS, [*CCSDS, "--puncturing", "101,110"]]:
            values = noisy(self.sent_as_stream(data, *code), 13)[101:]
            for form, letter, gain in [("int8", "b", 1), ("f32", "f", 1e-5), ("f64", "d", 1e5)]:
                scaled = [value * gain for value in values]
                options = ["--stream", "--format", form, "--report", "r", *code]
                report = self.decode(scaled, *options, code=letter)
                self.assertIn(text_of(data[20:-5]), text_of(self.read("out")))
                self.assertEqual(report["locked_bits"], report["bits"])
                self.assertAlmostEqual(report["channel_ber"], 0.007, delta=0.003)
                lines = [json.loads(line) for line in self.read("r").splitlines()]
                self.assertEqual(sum(line["bits"] for line in lines), report["bits"])
                self.assertGreater(len(lines), 1)

    def test_noise_has_no_lock(self):
        noise = [value - 32 for value in noisy([0] * 20000, 30)]
        self.assertFalse(self.decode(noise, "--stream", *CCSDS, status=1)["locked"])
        done = self.softbit("conv-decode", "in", "-o", "out", "--stream", *CCSDS, status=1)
        self.assertIn(b"no lock", done.stderr)


class Frames(ViterbiTest):
    def setUp(self):
        super().setUp()
        draw = random.Random(3)
        payloads = [draw.randbytes(30) for _ in range(40)]
        self.frames = [p + binascii.crc_hqx(p, 0xFFFF).to_bytes(2, "big") for p in payloads]
        self.randomised = [bytes(a ^ b for a, b in zip(f, RANDOMISER)) for f in self.frames]

    def send(self, markers):
        sent = b"".join(marker + frame for marker, frame in zip(markers, self.randomised))
        return noisy(self.sent_as_stream(bytes(20) + sent + bytes(20), *CCSDS), 12)

    def test_frames_are_found_in_either_polarity_past_a_ruined_marker(self):
        values = self.send([b"ruin" if i in (1, 20) else MARKER for i in range(40)])[33:]
        options = [*CCSDS, "--stream", "--sync", "--derandomise", "--crc", "ccsds"]
        for sign, length in [(1, []), (-1, []), (-1, ["--k", 256])]:
            report = self.decode([sign * value for value in values], *options, *length)
            self.assertEqual(self.read("out"), b"".join(self.frames))
            self.assertEqual((report["k"], report["inverted"]), (256, 40 * (sign < 0)))
        self.decode(values, *CCSDS, "--sync", "--cadu")
        self.assertEqual(self.read("out"), b"".join(MARKER + frame for frame in self.randomised))

    def test_frames_go_on_after_a_slip(self):
        values = self.send([MARKER] * 40)
        del values[9001]
        self.decode(values, *CCSDS, "--sync", "--derandomise", "--crc", "ccsds", status=1)
        self.assertTrue(self.read("out").startswith(b"".join(self.frames[:13])))
        self.assertTrue(self.read("out").endswith(b"".join(self.frames[19:])))

    def test_an_early_slip_of_whole_bytes_does_not_set_the_length(self):
        for lost, added in [(32, []), (0, [0] * 32)]:
            values = self.send([MARKER] * 40)
            values[1100 : 1100 + lost] = added
            self.assertEqual(self.decode(values, *CCSDS, "--sync", "--derandomise")["k"], 256)
            self.assertTrue(self.read("out").endswith(b"".join(self.frames[2:])))

    def test_a_change_of_polarity_is_followed_and_reported(self):
        values = self.send([MARKER] * 40)
        values[9000:] = [-value for value in values[9000:]]
        self.write("in", pack("h", values))
        done = self.softbit("conv-decode", "in", "-o", "out", *CCSDS, "--sync", "--derandomise")
        self.assertIn(b"polarity 1 time;", done.stderr)
        self.assertTrue(self.read("out").endswith(b"".join(self.frames[16:])))

    def test_frames_with_fill_between_them_pass_by_their_crc(self):
        self.randomised = [frame + b"U" * (1 + i % 3) for i, frame in enumerate(self.randomised)]
        options = [*CCSDS, "--sync", "--derandomise", "--crc", "ccsds", "--k", 256]
        self.decode(self.send([MARKER] * 40), *options)
        self.assertEqual(self.read("out"), b"".join(self.frames))

    def test_a_wrong_length_or_no_marker_fails(self):
        for markers, length, words in [
            ([MARKER] * 40, ["--k", 288], b"try --k 256"),
            ([MARKER] * 40, ["--k", 200], b"try --k 256"),
            ([b"none"] * 40, ["--k", 256], b"no sync marker"),
            ([MARKER] + [b"none"] * 39, [], b"--k gives"),
        ]:
            self.write("in", pack("h", self.send(markers)))
            command = ["conv-decode", "in", "-o", "out", *CCSDS, "--sync", *length]
            self.assertIn(words, self.softbit(*command, status=1).stderr)
