"""turbo-encode and turbo-decode with the UMTS, CCSDS and custom codes."""

import json
import random
import zlib

from harness import CliTest, bits_of, isas, pack

CUSTOM = ["--code", "custom", "--k", 300]
CODES = [
    (["--code", "umts", "--k", 41], 41, 135),
    (["--code", "umts", "--k", 530, "--puncturing", "1,10,01"], 530, 1072),
    (["--code", "lte", "--k", 512, "--puncturing", "1,10,01"], 512, 1036),
    (["--code", "ccsds", "--k", 1784, "--rate", "1/2"], 1784, 3576),
    (["--code", "ccsds", "--k", 1784, "--rate", "1/6"], 1784, 10728),
    ([*CUSTOM, "--polynomials", "7,5", "--tails", "interleaved"], 300, 906),
    ([*CUSTOM, "--polynomials", "37,21", "--interleaver", "s-random:9"], 300, 916),
    ([*CUSTOM, "--polynomials", "13,15,17", "--second-polynomials", "7,5"], 300, 1213),
]


class Codes(CliTest):
    def setUp(self):
        super().setUp()
        self.random = random.Random(2)

    def encoded(self, bits, *options):
        """A list of 0 and 1, from another."""
        packing = ["--input-bits", "unpacked", "--output-bits", "unpacked"]
        command = ["turbo-encode", "-", "-o", "-", *options, *packing]
        return list(self.softbit(*command, stdin=bytes(bits)).stdout)

    def noisy(self, code, mean=24, deviation=15):
        return [round(self.random.gauss(-mean if bit else mean, deviation)) for bit in code]

    def decode(self, llrs, *options, status=0):
        self.write("in.llr", pack("h", llrs))
        return self.softbit(
            "turbo-decode", "in.llr", "-o", "-", "--output-bits=unpacked", *options, status=status
        )

    def test_each_code_corrects_errors_on_each_engine(self):
        for options, k, length in CODES:
            bits = [self.random.getrandbits(1) for _ in range(2 * k)]
            code = self.encoded(bits, *options)
            self.assertEqual(len(code), 2 * length, options)
            self.assertEqual(self.encoded(bits, *options, "--engine", "ref"), code)
            llrs = self.noisy(code)
            for engine in [["--engine", "ref"], *(["--isa", isa] for isa in isas())]:
                done = self.decode(llrs, *options, *engine)
                self.assertEqual((list(done.stdout), done.stderr), (bits, b""), options + engine)

    def test_the_ccsds_check_values(self):
        bits = bits_of(bytes((i + 1) % 256 for i in range(223)))
        checks = {"1/2": 0x0699B88E, "1/3": 0x82A1198C, "1/4": 0x786E8595, "1/6": 0xAC7EE0CB}
        for rate, crc in checks.items():
            code = self.encoded(bits, "--code", "ccsds", "--k", 1784, "--rate", rate)
            self.assertEqual(zlib.crc32(bytes(code)), crc, rate)

    def test_a_custom_code_can_spell_out_a_standard(self):
        bits = [self.random.getrandbits(1) for _ in range(300)]
        spelt = self.encoded(bits, *CUSTOM, "--polynomials", "13,15", "--interleaver", "umts")
        self.assertEqual(spelt, self.encoded(bits, "--code", "umts", "--k", 300))

    def test_an_interleaver_from_a_file_is_not_inverted(self):
        self.write("order.txt", "3\n1\n4\n2\n")
        options = ["--code=custom", "--k=4", "--polynomials=7,5", "--interleaver=order.txt"]
        self.assertEqual(self.encoded([0, 0, 1, 0], *options, "--tails=none")[2::3], [1, 1, 1, 0])

    def test_the_quality_tells_a_codeword_whose_second_half_is_noise(self):
        for name, k in [("lte", 512), ("umts", 530), ("ccsds", 1784)]:
            options = ["--code", name, "--k", k]
            good = self.noisy(
                self.encoded([self.random.getrandbits(1) for _ in range(k)], *options)
            )
            half = len(good) // 2
            bad = good[:half] + self.noisy(good[half:], mean=0, deviation=28)
            for gain in [1, 200]:
                self.decode([gain * llr for llr in good + bad], *options, "--report", "lines")
                lines = [json.loads(line) for line in self.read("lines").splitlines()]
                self.assertEqual([line["trusted"] for line in lines], [True, False])
                self.assertGreater(lines[0]["quality"], 0.9)
                self.assertLess(lines[1]["quality"], 0.6)

    def test_the_quality_allows_for_bits_that_were_not_sent(self):
        options = ["--code", "umts", "--k", 2000]
        code = self.encoded([self.random.getrandbits(1) for _ in range(2000)], *options)
        sent = [i % 3 == 0 or i % 30 in (1, 17) for i in range(len(code))]
        llrs = self.noisy(code, deviation=10) + self.noisy(code, mean=0)
        self.decode(
            [llr * kept for llr, kept in zip(llrs, sent * 2)], *options, "--report", "lines"
        )
        lines = [json.loads(line) for line in self.read("lines").splitlines()]
        self.assertEqual([line["trusted"] for line in lines], [True, False])

    def test_a_few_impulses_do_not_sway_the_quality(self):
        options = ["--code", "ccsds", "--k", 1784, "--rate", "1/2"]
        blocks = [[self.random.getrandbits(1) for _ in range(1784)] for _ in range(24)]
        llrs = []
        for i, bits in enumerate(blocks):
            block = self.noisy(self.encoded(bits, *options), deviation=[14, 26][i % 2])
            for place in self.random.sample(range(len(block)), 6):
                block[place] = self.random.choice([-9000, 9000])
            llrs += block
        decided = list(self.decode(llrs, *options).stdout)
        right = [bits for i, bits in enumerate(blocks) if decided[i * 1784 :][:1784] == bits]
        self.assertIn(len(right), range(10, 13))
        kept = self.decode(llrs, *options, "--drop-failed").stdout
        self.assertEqual(list(kept), [bit for bits in right for bit in bits])

    def test_doubtful_blocks_are_counted_and_do_not_fail_the_run(self):
        for options in [["--k", 512], ["--code", "umts", "--k", 512]]:
            code = self.encoded([self.random.getrandbits(1) for _ in range(512)], *options)
            means = [24, 5, 24, 24, 0, 24, 24, 24]
            self.decode([llr for m in means for llr in self.noisy(code, mean=m)], *options)
            for more in [[], ["--engine=ref"], ["--drop-failed"]]:
                done = self.softbit(
                    "turbo-decode", "in.llr", "-o", "out", "--json", *options, *more
                )
                self.assertEqual(json.loads(done.stdout)["doubtful"], 2)
                self.assertIn(b"2 of 8 blocks are doubtful", done.stderr)

    def test_without_a_crc_the_wrong_sign_is_not_passed_over_in_silence(self):
        options = ["--code", "umts", "--k", 530]
        code = self.encoded([self.random.getrandbits(1) for _ in range(530)], *options)
        done = self.decode(self.noisy(code, mean=-24), *options, status=1)
        self.assertIn(b"it is one with --llr-sign positive-is-one", done.stderr)

    def test_short_blocks_are_judged_together(self):
        code = self.encoded([self.random.getrandbits(1) for _ in range(7 * 40)], "--k", 40)
        self.assertEqual(self.decode(self.noisy(code), "--k", 40).stderr, b"")
        done = self.decode(self.noisy(code, mean=-24), "--k", 40, status=1)
        self.assertIn(b"it is one with --llr-sign positive-is-one", done.stderr)
        done = self.decode(self.noisy(code), "--k", 40, "--layout", "interleaved", status=1)
        self.assertIn(b"it is one with --layout sequential", done.stderr)
        for _ in range(10):
            self.assertNotIn(b"codeword", self.decode(self.noisy(code, mean=0), "--k", 40).stderr)

    def test_a_good_block_is_trusted_when_most_of_it_saturates(self):
        options = ["--code", "ccsds", "--k", 1784, "--rate", "1/2"]
        bits = [self.random.getrandbits(1) for _ in range(1784)]
        llrs = self.noisy(self.encoded(bits, *options), mean=150000, deviation=100000)
        done = self.decode([max(-32768, min(x, 32767)) for x in llrs], *options, "--drop-failed")
        self.assertEqual((list(done.stdout), done.stderr), (bits, b""))

    def test_log_map_says_when_integers_are_too_weak(self):
        code = self.encoded([self.random.getrandbits(1) for _ in range(40)], "--k", 40)
        options = ["--k", 40, "--algorithm", "logmap"]
        self.assertIn(b"0.12 nats", self.decode([1 - 2 * bit for bit in code], *options).stderr)
        self.assertEqual(self.decode(self.noisy(code), *options).stderr, b"")

    def test_frames_of_another_size_are_not_passed_over_in_silence(self):
        bits = [self.random.getrandbits(1) for _ in range(4 * 1784)]
        llrs = self.noisy(self.encoded(bits, "--code", "ccsds", "--k", 1784, "--sync"))
        self.assertEqual(self.decode(llrs, "--code", "ccsds", "--k", 1784, "--sync").stderr, b"")
        done = self.decode(llrs, "--code", "ccsds", "--k", 3568, "--sync")
        self.assertIn(b"check --k", done.stderr)

    def test_a_constant_file_gets_no_hint(self):
        for level in [0, 100, -100]:
            self.assertNotIn(b"codeword", self.decode([level] * 1548, "--k", 512).stderr)

    def test_a_bad_description_names_its_option(self):
        self.write("in.bits", bytes(223))
        self.write("twice.txt", "0 1 1 3")
        self.write("short.txt", "0 2 1")
        custom = ["--code=custom", "--k=4", "--polynomials=7,5"]
        for options, words in [
            (["--code=umts", "--k=39"], "smallest is 40"),
            (["--code=umts", "--k=5115"], "largest is 5114"),
            (["--code=ccsds", "--k=2000"], "1784 and 3568"),
            (["--code=ccsds", "--k=1784", "--rate=1/5"], "1/2, 1/3, 1/4 or 1/6"),
            (["--code=ccsds", "--k=1784", "--layout=interleaved"], "--layout"),
            (["--code=umts", "--k=40", "--rate=1/2"], "--puncturing"),
            (["--code=umts", "--k=40", "--sync"], "--code ccsds"),
            (["--code=umts", "--k=40", "--polynomials=7,5"], "expected custom"),
            (["--code=umts", "--k=40", "--puncturing=1,10"], "--puncturing"),
            (["--code=custom", "--k=40"], "--polynomials"),
            ([*custom, "--k=4194305"], "largest is 4194304"),
            ([*custom, "--polynomials=7"], "--polynomials"),
            ([*custom, "--polynomials=7,8"], "octal"),
            ([*custom, "--polynomials=4,7"], "--polynomials"),
            ([*custom, "--interleaver=s-random:3"], "--interleaver"),
            ([*custom, "--interleaver=twice.txt"], "twice.txt"),
            ([*custom, "--interleaver=short.txt"], "3 bits, expected 4"),
        ]:
            self.refused("turbo-encode", "in.bits", "-o", "out", *options, saying=words)
