"""conv-encode and conv-decode."""

import binascii
import json
import random

from harness import CliTest, bits_of, isas, pack, pack_bits, unpack

CHECK_INPUT = bytes.fromhex("0123456789")


def llrs_of(sent, length, amplitude=20):
    """int16 LLRs of codewords of this length, each padded to a byte."""
    bits, padded = bits_of(sent), length + -length % 8
    kept = [bit for i, bit in enumerate(bits) if i % padded < length]
    return pack("h", [-amplitude if bit else amplitude for bit in kept])


def broadcast_block(payload, mask):
    return payload + (binascii.crc_hqx(payload, 0) ^ mask).to_bytes(2, "big")


class ConvTest(CliTest):
    def encode(self, bits, *options):
        return self.softbit("conv-encode", "-", "-o", "-", *options, stdin=bits).stdout

    def test_the_lte_check_values(self):
        for engine in ["fixed", "ref"]:
            for options, want in [
                (["--layout", "sequential"], "0d426bac38c5dad334c075ec8fce49"),
                (["--sent-bits", 72], "a282643db4bab86bc1"),
                (["--sent-bits", 144], "a282643db4bab86bc114df847e764ca28264"),
            ]:
                sent = self.encode(CHECK_INPUT, "--k", 40, "--engine", engine, *options)
                self.assertEqual(sent.hex(), want)

    def test_ccsds_inverts_its_second_bit_unless_punctured(self):
        first, second = [1, 1, 1, 1, 0, 0, 1], [1, 0, 1, 1, 0, 1, 1]
        steps = list(zip(first, second, strict=True))
        code = ["--code", "ccsds", "--k", 1]
        whole = [bit for a, b in steps for bit in (a, 1 - b)]
        self.assertEqual(self.encode(b"\x80", *code), pack_bits(whole))
        punctured = [bit for t, step in enumerate(steps) for bit in step[t % 2 :]]
        self.assertEqual(self.encode(b"\x80", *code, "--puncturing", "10,11"), pack_bits(punctured))

    def test_a_minus_sign_inverts_an_output(self):
        data = random.Random(4).randbytes(25)
        for plain in [[133, 171], [7, 5, 3], [23, 33, 25, 37, 31, 35, 27, 21]]:
            for inverted in [{0}, {1, len(plain) - 1}]:
                signed = [-g if i in inverted else g for i, g in enumerate(plain)]
                for engine in ["fixed", "ref"]:
                    form = ["--k", 200, "--output-bits=unpacked", "--engine", engine]
                    before, after = (
                        self.encode(data, "--generators=" + ",".join(map(str, g)), *form)
                        for g in (plain, signed)
                    )
                    want = [bit ^ (i % len(plain) in inverted) for i, bit in enumerate(before)]
                    self.assertEqual(list(after), want)

    def test_every_form_comes_back_on_every_engine(self):
        data = random.Random(1).randbytes(3 * 11)
        engines = [["--engine", "ref"], ["--threads", 2], *(["--isa", isa] for isa in isas())]
        for code in [
            ["--code", "lte", "--sent-bits", 150],
            ["--code", "lte", "--layout", "sequential", "--ends", "truncated"],
            ["--code", "ccsds"],
            ["--code", "wifi", "--puncturing", "110,101"],
            ["--code", "umts-1/3"],
            ["--generators=-133,171", "--puncturing", "110,101"],
            ["--generators", "23,33", "--feedback", 23, "--ends", "tail-biting"],
        ]:
            self.write("in.bits", data)
            length = self.json("conv-encode", "in.bits", "-o", "sent", "--k", 88, *code)[
                "code_bits"
            ]
            self.write("in.llr", llrs_of(self.read("sent"), length))
            for engine in engines:
                report = self.json("conv-decode", "in.llr", "-o", "out", "--k", 88, *code, *engine)
                self.assertEqual((report["blocks"], self.read("out")), (3, data), (code, engine))

    def test_a_long_block_at_a_high_rate_survives_its_windows(self):
        chance = random.Random(2)
        data = chance.randbytes(2500)
        code = ["--code", "ccsds", "--k", 20000, "--puncturing", "1000101,1111010"]
        clean = unpack("h", llrs_of(self.encode(data, *code), 22864))
        self.write("in.llr", pack("h", [round(chance.gauss(llr, 6)) for llr in clean]))
        self.softbit("conv-decode", "in.llr", "-o", "out", *code)
        self.assertEqual(self.read("out"), data)

    def test_soft_output_has_the_free_distance(self):
        code = ["--generators", "7,5", "--k", 16]
        self.write("in.llr", llrs_of(self.encode(b"\xa5\x0f", *code), 36))
        self.softbit("conv-decode", "in.llr", "-o", "out", "--soft", "soft", *code)
        want = [-100 if bit else 100 for bit in bits_of(b"\xa5\x0f")]
        self.assertEqual(unpack("h", self.read("soft")), want)

    def test_the_broadcast_channel_reports_its_crc_mask(self):
        blocks = broadcast_block(b"abc", 0) + broadcast_block(b"xyz", 0x5555)
        code = ["--k", 40, "--sent-bits", 1920]
        self.write("in.llr", llrs_of(self.encode(blocks, *code), 1920))
        decode = ["conv-decode", "in.llr", "-o", "out", *code]
        report = self.json(*decode, "--crc-masks", "0000,ffff,5555", "--report", "lines")
        self.assertEqual((report["crc_ok"], report["crc_remainder"]), (True, 0x5555))
        lines = [json.loads(line) for line in self.read("lines").splitlines()]
        self.assertEqual([line["crc_remainder"] for line in lines], [0, 0x5555])

        done = self.softbit(*decode, "--crc", "crc16", status=1)
        self.assertRegex(done.stderr.decode(), "1 of 2 blocks.* block 1 .*remainder is 5555")
        self.assertEqual(self.read("out"), blocks)

    def transmit(self, data, code, deviation):
        """Writes "in.llr", at an amplitude of 20."""
        sent = self.encode(data, *code, "--output-bits=unpacked")
        chance = random.Random(len(sent))
        self.write("in.llr", pack("h", [round(chance.gauss(20 - 40 * b, deviation)) for b in sent]))

    def test_each_crc_holds_on_its_own_frames_and_is_named_on_the_others(self):
        body, code = random.Random(5).randbytes(30), ["--code", "ccsds", "--k", 256]
        decode = ["conv-decode", "in.llr", "-o", "out", *code, "--crc"]
        for right, wrong, start in [("ccsds", "crc16", 0xFFFF), ("crc16", "ccsds", 0)]:
            self.transmit(body + binascii.crc_hqx(body, start).to_bytes(2, "big"), code, 10)
            self.assertTrue(self.json(*decode, right)["crc_ok"])
            done = self.softbit(*decode, wrong, status=1)
            self.assertIn(f"passes with --crc {right}\n".encode(), done.stderr)

    def test_a_wrong_convention_fails_with_options_that_mend_it(self):
        data = random.Random(6).randbytes(160)
        for sent, given in [
            (["--generators=-133,171"], ["--code", "ccsds"]),
            (["--code", "wifi"], ["--code", "ccsds"]),
            (["--generators=171,133"], ["--code", "ccsds"]),
            (["--generators=117,155"], ["--generators=171,133"]),
            (["--generators=-171,-133"], ["--generators=171,133"]),
            (["--generators=-7,-5"], ["--generators=7,5"]),
            (["--generators=155,117,127", "--ends=tail-biting"], []),
            (["--layout", "sequential"], ["--code", "lte"]),
        ]:
            for k in [40, 640]:
                self.transmit(data, [*sent, "--k", k], 9)
                decode = ["conv-decode", "in.llr", "-o", "out", "--k", k, *given]
                hint = self.softbit(*decode, status=1).stderr.decode().split("is one with")[1]
                self.assertEqual(self.softbit(*decode, *hint.split()).stderr, b"", (sent, hint))
                self.assertEqual(self.read("out"), data, (sent, hint))

    def test_noisy_blocks_are_counted_as_doubtful_and_do_not_fail_the_run(self):
        data = random.Random(7).randbytes(1280)
        for code in [["--code", "ccsds"], ["--code", "wifi", "--puncturing", "110,101"], []]:
            for k, engine in [(40, "fixed"), (1024, "fixed"), (1024, "ref")]:
                decode = ["conv-decode", "in.llr", "-o", "out", "--k", k, *code, "--engine", engine]
                self.transmit(data, [*code, "--k", k], 7)
                report = self.json(*decode, "--crc=none", "--report=lines")
                self.assertEqual(report["doubtful"], 0)
                self.assertGreater(report["quality"], 0.98)
                self.assertEqual(self.read("lines").count(b'"trusted": true'), report["blocks"])
                self.transmit(data, [*code, "--k", k], 60)
                done = self.softbit(*decode, "--json")
                self.assertGreater(json.loads(done.stdout)["doubtful"], 0.6 * report["blocks"])
                self.assertIn(b"blocks are doubtful", done.stderr)

    def test_silence_does_not_pass_the_crc(self):
        decode = ["conv-decode", "-", "-o", "out", "--k", 40, "--crc", "crc16"]
        for engine in ["fixed", "ref"]:
            self.softbit(*decode, "--engine", engine, stdin=bytes(240), status=1)
            self.softbit(*decode, "--engine", engine, stdin=pack("h", [20] * 120))

    def test_bad_options_are_refused_by_name(self):
        self.write("in", bytes(240))
        for options, saying in [
            (["--generators", "7,9"], ["--generators", "'7,9'", "octal"]),
            (["--generators=7,--5"], ["--generators", "octal"]),
            (["--generators=7,5", "--feedback=-7"], ["--feedback", "octal"]),
            (["--generators", "1000"], ["--generators", "777"]),
            (["--generators", "1,1"], ["--generators", "constraint length"]),
            (["--generators", "17,15", "--feedback", 7], ["--feedback", "length"]),
            (["--code", "ccsds", "--generators", "7,5"], ["--code", "custom"]),
            (["--code", "custom"], ["--generators"]),
            (["--code", "ccsds", "--sent-bits", 100], ["--sent-bits", "lte"]),
            (["--puncturing", "10,11"], ["--puncturing", "3 rows"]),
            (["--puncturing", "0,0,0"], ["--puncturing", "send"]),
            (
                ["--generators", "3,2", "--feedback", 3, "--ends", "tail-biting"],
                ["--k", "tail-biting"],
            ),
        ]:
            for command in ["conv-encode", "conv-decode"]:
                self.refused(command, "in", "-o", "out", "--k", 40, *options, saying=saying)
        self.refused("conv-decode", "in", "-o", "out", "--k", 41, saying=["in:", "246"])
        self.refused(
            "conv-decode",
            "in",
            "-o",
            "out",
            "--k",
            40,
            "--crc-masks",
            "1ffff",
            saying="--crc-masks",
        )
