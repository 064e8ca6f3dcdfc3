"""softbit encode and softbit decode."""

import math
import random
from pathlib import Path

from harness import isas, pack
from recordings import RecordingTest

UNSTATED = {"softbit:noise_variance": None}


class RoundTrips(RecordingTest):
    def test_blocks_of_every_kind(self):
        for size, modulation, symbols, snr, options in [
            (1, "qpsk", 40, 6, []),  # K = 40 with 8 fillers
            (765, "64qam", 1100, 24, []),  # the largest single block, at rate 0.93
            (766, "256qam", 1600, 19, ["--layers", 2]),  # two sizes, and fillers
            (1620, "16qam", 6000, 11, ["--soft-buffer-bits", 9000, "--rv", 3]),
            (875, "16qam", 4320, 10, ["--channel", "sl-sch", "--interleaver-columns", 12]),
            (875, "64qam", 2592, 17, ["--channel", "ul-sch"]),
            (
                875,
                "16qam",
                3168,
                12,
                ["--channel", "pusch", "--interleaver-columns", 11, "--layers", 2],
            ),
            (11, "bpsk", 288, 0, ["--channel", "npusch", "--tones", 1]),
            (125, "qpsk", 1152, 5, ["--channel", "npusch", "--tones", 6]),
            (125, "bpsk", 3000, -1, ["--scrambler-offset", 3000000000]),
            (125, "qpsk", 1200, 5, ["--unscrambled", "yes"]),
            (5, "qpsk", 40000, -24, ["--rv", 1]),  # 400 laps of the circular buffer
            (1000, "1024qam", 1200, 27, []),
            (48957, "256qam", 60000, 28, ["--layers", 4]),  # the largest
        ]:
            with self.subTest(size=size):
                self.encode(
                    "block", *options, size=size, modulation=modulation, symbols=symbols, snr=snr
                )
                self.assertEqual(self.decodes("block")["tbs"], 8 * size)
                self.decodes(self.variant(UNSTATED))

    def test_every_engine_encodes_alike_and_the_seed_picks_the_noise(self):
        self.encode()
        for isa in isas():
            self.encode("other", "--isa", isa)
            self.assertEqual(self.parts("other"), self.parts())
        self.encode("other", "--engine", "ref")
        self.assertLess(max(abs(a - b) for a, b in zip(self.parts("other"), self.parts())), 1e-6)
        self.encode("other", "--seed", 2)
        self.assertNotEqual(self.parts("other"), self.parts())

    def test_a_level_or_a_noise_that_changes_within_the_block(self):
        self.encode(symbols=1200, snr=13)
        parts, draw = self.parts(), random.Random(1)
        faded = parts[:400] + [0.03 * part for part in parts[400:]]
        jammed = parts[:1000] + [part + draw.gauss(0, 3) for part in parts[1000:]]
        steps = [part * 10 ** (i // 400) for i, part in enumerate(parts)]
        for data in faded, jammed, steps:
            self.decodes(self.variant(UNSTATED, data))
        self.decodes("changed", "--engine", "ref")

    def test_the_guard_column_is_blank_where_the_standard_or_the_option_says(self):
        for columns, options, zeros in [
            (9, [], 0),
            (10, [], 72),
            (12, [], 60),
            (9, ["--guard-symbol", "yes"], 80),
            (10, ["--guard-symbol", "no"], 0),
        ]:
            sidelink = ["--channel", "sl-sch", "--interleaver-columns", columns]
            self.encode("block", *sidelink, *options, symbols=720)
            self.assertEqual(self.parts().count(0), 2 * zeros)
            self.decodes(self.variant(data=[part or 5.0 for part in self.parts()]))

    def test_the_report(self):
        self.encode(size=1000, symbols=5000, snr=9)
        for algorithm in ["maxlog", "scaled", "logmap"]:
            report = self.decodes("block", "--algorithm", algorithm)
            self.assertEqual((report["code_blocks"], report["attempts"]), (2, 1))
            self.assertTrue(all(1 <= count <= 3 for count in report["iterations"]))
            self.assertAlmostEqual(report["snr_db"], 9, delta=0.2)
        self.assertEqual(self.fails("block", "--c-init", 1)["iterations"], [8, 8])
        self.assertEqual(self.fails("block", "--c-init=1", "--iterations=3")["iterations"], [3, 3])

    def test_harq_with_mixed_modulations_weighs_each_transmission(self):
        self.encode("first", modulation="64qam", symbols=160, snr=16)
        self.encode("second", "--rv", 2, "--c-init", 77, modulation="qpsk", symbols=500, snr=3)
        self.encode("faded", "--rv", 3, "--seed", 2, modulation="qpsk", symbols=3000, snr=-20)
        self.fails("first")
        self.fails("second")
        self.decodes("second", "first")
        self.decodes("first", "second", "faded", "--engine", "ref")
        self.decodes(
            *(self.variant(UNSTATED, name=f"{n}2", source=n) for n in ["first", "faded", "second"])
        )

    def test_options_supply_and_override_fields(self):
        self.encode("block", "--rv", 2)
        wrong = self.variant(
            {"softbit:rv": "two", "softbit:tbs": None, "softbit:modulation": "qpsk"}
        )
        self.decodes(
            wrong, "--rv", 2, "--tbs", 1000, "--modulation", "QAM16", "--noise-variance", 0
        )

    def test_plain_files_and_standard_streams(self):
        self.encode()
        self.encode("again", "--rv", 2)
        fields = ["--modulation", "16qam", "--tbs", 1000, "--c-init", "0x4D2"]
        done = self.softbit("decode", "-", "-o", "-", *fields, stdin=self.read("block.sigmf-data"))
        self.assertEqual(done.stdout, self.payload)
        plain = [self.write(f"{n}.cf32", self.read(f"{n}.sigmf-data")) for n in ["block", "again"]]
        self.decodes(*plain, *fields, "--rv", "0,2")
        self.bad(*plain, *fields, "--rv", "0,2,3", saying=["--rv", "3 values"])
        self.bad(plain[0], "--tbs", 1000, saying="--modulation is missing")
        self.bad(plain[0], "--modulation", "qpsk", saying="--tbs is missing")

    def test_symbols_as_integers_npy_and_text(self):
        self.encode()
        fields = ["--modulation", "16qam", "--tbs", 1000, "--c-init", 1234]
        parts = self.parts()
        integers = self.write("block.iq", pack("h", [round(900 * part) for part in parts]))
        self.decodes(integers, *fields, "--sample-format", "ci16")
        header = "{'descr': '<c16', 'fortran_order': False, 'shape': (600,)}".ljust(117) + "\n"
        npy = b"\x93NUMPY\1\0\x76\0" + header.encode() + pack("d", parts)
        self.decodes(self.write("block.npy", npy), *fields)
        lines = [f"{re:.4f}{im:+.4f}i\r\n" for re, im in zip(parts[::2], parts[1::2])]
        self.decodes(self.write("block.csv", "".join(lines)), *fields)

    def test_a_payload_is_packed_whatever_it_looks_like(self):
        for self.payload in b"0 1 1 0\n" * 16, b"\0\1\1\0" * 32:
            shape = ["--modulation", "qpsk", "--symbols", 900]
            self.softbit("encode", self.write("in.tb", self.payload), "-o", "block", *shape)
            self.decodes("block")
        self.softbit("decode", "block", "-o", "bits.txt")
        self.softbit("encode", "bits.txt", "-o", "again", *shape)
        self.decodes("again")

    def test_a_recording_of_version_1(self):
        self.payload = b"softbit!"
        self.decodes(Path(__file__).with_name("recording_v1.sigmf-meta").resolve())


class Failures(RecordingTest):
    def test_zeros_and_noise_never_pass(self):
        draw = random.Random(1)
        for size, modulation in [(1, "qpsk"), (125, "16qam"), (125, "64qam"), (800, "256qam")]:
            self.encode(size=size, modulation=modulation, symbols=1200)
            for data in [0.0] * 2400, [draw.gauss(0, 0.7) for _ in range(2400)]:
                for fields in {}, UNSTATED:
                    self.assertIsNone(self.fails(self.variant(fields, data))["hint"])
                self.fails("changed", "--engine", "ref", "--iterations", 2)

    def test_a_payload_of_zeros_passes(self):
        self.payload = bytes(100)
        self.write("zeros.tb", self.payload)
        self.softbit("encode", "zeros.tb", "-o", "block", "--modulation", "qpsk", "--symbols", 900)
        self.decodes("block")

    def test_a_failure_keeps_the_old_output_and_says_why(self):
        self.encode(symbols=200)
        self.write("out.tb", b"old")
        done = self.softbit("decode", "block", "-o", "out.tb", status=1)
        self.assertIn(b"fewer code bits", done.stderr)
        self.assertEqual(self.read("out.tb"), b"old")
        self.assertFalse(self.softbit("decode", "block", "-o", "-", status=1).stdout)

    def test_turned_or_mirrored_symbols_get_a_hint(self):
        self.encode(modulation="qpsk", symbols=1200, snr=6)
        parts = self.parts()
        symbols = [complex(re, im) for re, im in zip(parts[::2], parts[1::2])]
        for words, change in {
            "by 90": lambda y: y * 1j,
            "by 180": lambda y: -y,
            "by 270": lambda y: y * -1j,
            "I and Q swapped;": lambda y: complex(y.imag, y.real),
            "sign of Q": lambda y: y.conjugate(),
            "sign of I": lambda y: -y.conjugate(),
            "swapped, and": lambda y: -complex(y.imag, y.real),
        }.items():
            changed = [part for y in map(change, symbols) for part in (y.real, y.imag)]
            self.assertIn(words, self.fails(self.variant(data=changed))["hint"])
        done = self.softbit("decode", "changed", "-o", "out.tb", "--engine", "ref", status=1)
        self.assertIn(b"I and Q swapped", done.stderr)

    def test_a_wrong_field_gets_a_hint(self):
        sidelink = ["--channel", "sl-sch", "--interleaver-columns", 12]
        unguarded = ["--channel", "sl-sch", "--guard-symbol", "no"]
        for sent, stated, words in [
            (["--rv", 3], ["--rv", 0], "--rv 3"),
            ([], ["--channel", "sl-sch"], "--channel dl-sch"),
            (sidelink, ["--channel", "dl-sch"], "--channel sl-sch --interleaver-columns 12"),
            (sidelink, ["--interleaver-columns", 10], "--interleaver-columns 12"),
            (unguarded, ["--channel", "dl-sch"], "--channel sl-sch --interleaver-columns 10"),
            ([], ["--modulation", "64qam"], "--modulation 16qam"),
            (["--channel", "ul-sch"], ["--channel", "dl-sch"], "--channel ul-sch"),
        ]:
            self.encode("block", *sent)
            self.assertIn(words, self.fails("block", *stated)["hint"])
        self.encode("block", "--layers", 2, size=800, symbols=4002)
        self.assertIn("--layers 2", self.fails("block", "--layers", 1)["hint"])

    def test_a_size_in_other_terms_gets_a_hint(self):
        for size, stated in (125, 1024), (126, 1056), (1000, 8024), (1000, 8128), (128, 128):
            self.encode(size=size, symbols=5000)
            self.assertIn(f"--tbs {8 * size};", self.fails("block", "--tbs", stated)["hint"])

    def test_the_hint_names_the_wrong_one_of_a_pair(self):
        self.encode("first", symbols=240)
        self.encode("block", "--rv", 2, symbols=240)
        hint = self.fails("first", self.variant({"softbit:rv": 1}))["hint"]
        self.assertRegex(hint, "changed.sigmf-meta.*--rv 2")


class BadInput(RecordingTest):
    def test_fields(self):
        self.encode()
        for field in ["channel", "modulation", "tbs", "rv", "c_init"]:
            key = f"softbit:{field}"
            self.bad(self.variant({key: None}), saying=["changed.sigmf-meta", f"{key} is missing"])
        for field, values in {
            "channel": ["dci", 0],
            "modulation": ["8psk", "pi2bpsk"],
            "tbs": [0, -8, 1001, 1000.5, "1000", 391664, 2**32 + 1000],
            "rv": [4, -1, True],
            "c_init": [2**31],
            "layers": [0, 5],
            "soft_buffer_bits": [7],
            "interleaver_columns": [0, 17],
            "noise_variance": [-1, "low"],
        }.items():
            for value in values:
                self.bad(
                    self.variant({f"softbit:{field}": value}), saying=[field, "found", "expected"]
                )
        self.bad("block", "--tbs", 1001, saying=["1000 and 1008"])
        self.bad("block", "--rv", 4, saying=["--rv", "0 to 3"])

    def test_symbols(self):
        self.encode(symbols=601)
        self.bad("block", "--layers", 2, saying=["601 symbols", "2 layers"])
        self.bad("block", "--channel", "sl-sch", saying=["601 symbols", "10 interleaver columns"])
        narrowband = ["block", "--channel", "npusch"]
        self.bad(*narrowband, saying=["softbit:tones is missing"])
        self.bad(*narrowband, "--tones", 2, saying=["found 2", "1, 3, 6 or 12"])
        self.bad(*narrowband, "--tones", 3, saying=["601 symbols", "144 of a resource unit"])
        self.bad("block", "--tones", 3, saying=["--tones", "dl-sch"])
        guarded_uplink = ["block", "--channel", "ul-sch", "--guard-symbol", "yes"]
        self.bad(*guarded_uplink, saying=["--guard-symbol", "ul-sch"])
        self.bad(self.variant(data=b""), saying=["changed.sigmf-data", "empty"])
        self.bad(self.variant(data=self.read("block.sigmf-data")[:-3]), saying="truncated")
        for value, words in (math.nan, "NaN in sample 17"), (-math.inf, "infinity in symbol 17"):
            parts = self.parts()
            parts[35] = value
            self.bad(self.variant(data=parts), saying=words)

    def test_a_wild_symbol_does_no_harm(self):
        self.encode()
        for scale in 1, 500:
            parts = [scale * part for part in self.parts()]
            parts[35] = 3e38
            self.decodes(self.variant(UNSTATED, pack("f", parts)))

    def test_transmissions_of_different_sizes(self):
        self.encode()
        self.encode("other", size=126)
        self.bad("block", "other", saying=["other", "1008", "1000"])

    def test_an_input_is_never_overwritten(self):
        self.encode()
        self.refused("decode", "block", "-o", "block.sigmf-data", saying="also an input")

    def test_encode(self):
        shape = ["--modulation", "qpsk", "--symbols", 101]
        self.write("in.tb", b"ab")
        self.refused("encode", self.write("empty.tb", b""), "-o", "x", *shape, saying="empty")
        self.refused(
            "encode", self.write("big.tb", bytes(48958)), "-o", "x", *shape, saying="at most"
        )
        self.refused("encode", "in.tb", "-o", "x", *shape[:2], saying="--symbols")
        self.refused("encode", "in.tb", "-o", "x", *shape, "--tbs", 8, saying="16 bits")
        self.refused("encode", "in.tb", "-o", "x", *shape, "--channel=sl-sch", saying="columns")
        self.refused("encode", "in.tb", "-o", "-", *shape, saying="two files")
        (self.dir / "x.sigmf-data").mkdir()
        self.refused("encode", "in.tb", "-o", "x", *shape, saying="x.sigmf-data")
