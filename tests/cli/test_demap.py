import cmath
import json
import math
import random

from harness import CliTest, isas, pack, unpack

QAM16 = ("--modulation", "16qam")
ORDERS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8, "1024qam": 10}


def point_of(label, bits):
    """3GPP TS 36.211 7.1."""
    signs = [1 - 2 * (label >> (bits - 1 - i) & 1) for i in range(bits)]
    if bits == 1:
        return signs[0] * (1 + 1j) / math.sqrt(2)
    axes = [0, 0]
    for i in reversed(range(bits)):
        axes[i % 2] = signs[i] * (2 ** ((bits - 1 - i) // 2) - axes[i % 2])
    return complex(*axes) / math.sqrt(2 * (2**bits - 1) / 3)


def points_of(bits):
    return [point_of(label, bits) for label in range(2**bits)]


def log_sum(metrics):
    return max(metrics) + math.log(sum(math.exp(m - max(metrics)) for m in metrics))


def llrs_of(symbols, points, variance, total=max, priors=None):
    """In nats, by a search of every point."""
    bits = len(points).bit_length() - 1
    llrs = []
    for y in symbols:
        own = priors[len(llrs) : len(llrs) + bits] if priors else [0] * bits
        sides = [([], []) for _ in own]
        for label, point in enumerate(points):
            ones = [label >> (bits - 1 - i) & 1 for i in range(bits)]
            metric = -(abs(y - point) ** 2) / variance
            metric -= sum(prior for prior, one in zip(own, ones, strict=True) if one)
            for side, one in zip(sides, ones, strict=True):
                side[one].append(metric)
        llrs += [total(a) - total(b) - prior for (a, b), prior in zip(sides, own, strict=True)]
    return llrs


def received(points, count, variance):
    source = random.Random(1)
    deviation = math.sqrt(variance / 2)
    return [
        source.choice(points) + complex(source.gauss(0, deviation), source.gauss(0, deviation))
        for _ in range(count)
    ]


def parts_of(symbols):
    return [part for y in symbols for part in (y.real, y.imag)]


class Demap(CliTest):
    def samples(self, symbols, name="in.cf32"):
        return self.write(name, pack("f", parts_of(symbols)))

    def recording(self, datatype, data, **fields):
        self.write("in.sigmf-data", data)
        fields = {f"softbit:{key}": value for key, value in fields.items()}
        meta = {"global": {"core:datatype": datatype, "core:version": "1.0.0", **fields}}
        return self.write("in.sigmf-meta", json.dumps({**meta, "captures": [], "annotations": []}))

    def demap(self, *args, code="h"):
        self.softbit("demap", *args, "-o", "out")
        return unpack(code, self.read("out"))

    def assert_near(self, got, nats, units):
        self.assertLessEqual(max(abs(a - 8 * b) for a, b in zip(got, nats, strict=True)), units)

    def test_every_order_on_every_engine(self):
        for name, bits in ORDERS.items():
            symbols = received(points_of(bits), 9, 0.05)
            want = llrs_of(symbols, points_of(bits), 0.05)
            args = (self.samples(symbols), "--modulation", name, "--noise-variance", 0.05)
            for engine in [("--engine", "ref"), *(("--isa", isa) for isa in isas())]:
                self.assert_near(self.demap(*args, *engine), want, 1)

    def test_real_bpsk_takes_columns_that_are_headed_as_pairs_for_pairs(self):
        self.write("iq.csv", "I0,Q0,I1,Q1\n1,0.5,-1,0.5\n-1,0.5,1,0.5\n")
        how = "--modulation", "bpsk-real", "--noise-variance", 1, "--format", "float32"
        self.softbit("demap", "iq.csv", "-o", "llr", *how)
        self.assertEqual(unpack("f", self.read("llr")), [4, -4, -4, 4])

    def test_bpsk_half_way_along_its_axis_gives_two_nats(self):
        for name, y in {"bpsk": cmath.rect(0.5, math.pi / 4), "bpsk-real": 0.5}.items():
            args = (self.samples([y]), "--modulation", name, "--noise-variance", 1)
            self.assertEqual(self.demap(*args, "--format", "float32", code="f"), [2.0])
            self.assertEqual(self.demap(*args, "--llr-sign", "positive-is-one"), [-16])

    def test_pi2bpsk_turns_each_odd_symbol_of_a_long_recording(self):
        source = random.Random(1)
        bits = [source.getrandbits(1) for _ in range(20001)]
        # A louder start makes a stretch of its own.
        symbols = [
            point_of(bit, 1) * 1j ** (i % 2) * (5 if i < 777 else 1) + source.gauss(0, 0.05)
            for i, bit in enumerate(bits)
        ]
        path = self.recording("cf32_le", pack("f", parts_of(symbols)), modulation="pi2bpsk")
        for options in ((), ("--noise-variance", 1), ("--engine", "ref")):
            llrs = self.demap(path, *options)
            self.assertEqual(sum((llr < 0) != bit for llr, bit in zip(llrs, bits, strict=True)), 0)

    def test_no_noise_saturates_each_format(self):
        args = (self.samples([point_of(5, 4)]), *QAM16, "--noise-variance")
        for variance in (0, 1e-30):
            self.assertEqual(self.demap(*args, variance), [32767, -32767] * 2)
            self.assertEqual(
                self.demap(*args, variance, "--format", "int8", code="b"), [127, -127] * 2
            )

    def test_a_table_with_priors_is_exact_and_extrinsic(self):
        points = [cmath.rect(1 + label % 2, label) for label in range(8)]
        symbols = received(points, 40, 0.4)
        priors = [(7 * i) % 61 - 30 for i in range(120)]
        want = llrs_of(symbols, points, 0.4, log_sum, [prior / 8 for prior in priors])
        table = self.write("points.txt", "".join(f"{p.real} {p.imag}\n" for p in points))
        args = (self.samples(symbols), "--constellation", table, "--noise-variance", 0.4)
        args += ("--priors", self.write("priors", pack("h", priors)), "--algorithm", "logmap")
        self.assert_near(self.demap(*args), want, 2)
        self.assert_near(self.demap(*args, "--engine", "ref"), want, 0.51)

    def test_gains_undo_the_channel(self):
        symbols = received(points_of(4), 20, 0.1)
        faded = self.samples([y * 0.5j for y in symbols])
        gains = self.samples([0.5j] * 20, "gains.cf32")
        got = self.demap(faded, *QAM16, "--noise-variance", 0.025, "--gains", gains)
        self.assert_near(got, llrs_of(symbols, points_of(4), 0.1), 1)

    def test_a_recording_supplies_its_fields(self):
        symbols = received(points_of(4), 20, 0.1)
        data = pack("f", parts_of(symbols))
        meta = self.recording("cf32_le", data, modulation="16qam", noise_variance=0.1)
        self.assert_near(self.demap(meta), llrs_of(symbols, points_of(4), 0.1), 1)
        got = self.demap(meta, "--modulation", "qpsk", "--noise-variance", 0.5)
        self.assert_near(got, llrs_of(symbols, points_of(2), 0.5), 1)

    def test_the_scale_of_integers_and_the_noise_are_estimated(self):
        parts = [round(1000 * part) for part in parts_of(received(points_of(4), 4000, 0.04))]
        report = self.json("demap", self.recording("ci16_le", pack("h", parts)), *QAM16, "-o", "o")
        self.assertAlmostEqual(report["scale"], 32.768, delta=0.3)
        self.assertAlmostEqual(report["noise_variance"], 0.04, delta=0.003)
        self.assertEqual((report["symbols"], report["llrs"]), (4000, 16000))

    def assert_follows(self, stretches, *args, bits=4):
        """Each is a count, a level and a variance. The LLRs must be as if those were stated."""
        points, symbols, want = points_of(bits), [], []
        for count, level, variance in stretches:
            part = received(points, count, variance)
            symbols += [level * y for y in part]
            known = (self.samples(part), *args, "--noise-variance", variance)
            want.append(self.demap(*known) if level else [0] * (bits * count))
        report = self.json("demap", self.samples(symbols), *args, "-o", "out")
        got = iter(unpack("h", self.read("out")))
        for llrs in want:
            errors = sorted(abs(next(got) - llr) / (abs(llr) + 8) for llr in llrs)
            self.assertLess(errors[len(errors) * 9 // 10], 0.3)
        return report

    def test_the_estimates_follow_the_level_and_the_noise(self):
        changes = [(3000, 1, 0.02), (20000, 0.03, 0.02), (1500, 0.03, 0.002), (2500, 40, 0.03)]
        self.assertEqual(self.assert_follows(changes, *QAM16)["stretches"], 4)
        noise = [(17000, 1, 0.01), (900, 1, 1), (2000, 1, 0.1)]
        self.assert_follows(noise, "--modulation", "qpsk", bits=2)

    def test_silence_is_ignored_wherever_it_lies(self):
        for zeros in 16384, 16380, 40000:
            bursts = [(zeros, 0, 1), (3000, 1, 0.05), (20000, 0, 1), (500, 1, 0.05), (9, 0, 1)]
            report = self.assert_follows(bursts, *QAM16)
            self.assertAlmostEqual(report["noise_variance"], 0.05, delta=0.004)
            self.assertEqual((report["scale"], report["stretches"]), (1, 1))

    def test_a_steady_stream_keeps_its_first_estimates(self):
        for name, variance in ("qpsk", 4), ("64qam", 0.3), ("256qam", 0.002):
            symbols = self.samples(received(points_of(ORDERS[name]), 50000, variance))
            report = self.json("demap", symbols, "--modulation", name, "-o", "out")
            self.assertEqual((report["scale"], report["stretches"]), (1, 1))

    def test_weak_llrs_are_not_rounded_as_floats(self):
        symbols = received(points_of(2), 50, 500)
        args = (self.samples(symbols), "--modulation", "qpsk", "--noise-variance", 500)
        got = self.demap(*args, "--format", "float32", code="f")
        self.assert_near([8 * nats for nats in got], llrs_of(symbols, points_of(2), 500), 1e-4)
        self.assertIn(b"--format float32", self.softbit("demap", *args, "-o", "out").stderr)

    def test_int8_counts_what_it_clips(self):
        args = (self.samples(received(points_of(4), 500, 0.05)), *QAM16, "--noise-variance", 0.05)
        for engine in "fixed", "ref":
            beyond = sum(abs(llr) > 127 for llr in self.demap(*args, "--engine", engine))
            report = self.json("demap", *args, "--engine", engine, "--format", "int8", "-o", "out")
            self.assertEqual(report["clipped"], beyond)
            self.assertGreater(beyond, 100)

    def test_a_table_on_odd_integers(self):
        points = [point * math.sqrt(170) for point in points_of(8)]
        symbols = received(points, 20, 0.5)
        table = self.write("points.txt", "".join(f"{p.real:.0f} {p.imag:.0f}\n" for p in points))
        got = self.demap(self.samples(symbols), "--constellation", table, "--noise-variance", 0.5)
        self.assert_near(got, llrs_of(symbols, points, 0.5), 1)

    def test_a_long_stream_keeps_in_step_with_its_priors(self):
        block = pack("f", parts_of(received(points_of(4), 7, 0.1)))
        priors = pack("h", range(-42, 42, 3))
        args = ("demap", "-", "-o", "-", *QAM16, "--noise-variance", 0.1, "--priors")
        once = self.softbit(*args, self.write("short", priors), stdin=block).stdout
        long = self.softbit(*args, self.write("long", priors * 5000), stdin=block * 5000).stdout
        self.assertEqual(long, once * 5000)

    def test_bad_input_is_refused_by_name(self):
        good = ("demap", self.samples([1, 1j, -1]), "-o", "out")
        known = (*QAM16, "--noise-variance", 1)
        self.refused(*good, "--noise-variance", 1, saying=["--modulation", "neither"])
        self.refused(*good, "--modulation", "32qam", saying=["32qam", "1024qam"])
        self.refused(*good, *QAM16, "--noise-variance", -1, saying="--noise-variance")
        self.refused(
            *good, "--constellation", self.write("3.txt", "1 0\n0 1\n1 1\n"), saying="3.txt"
        )
        self.refused(
            *good, "--constellation", self.write("far.txt", "40000 0\n0 1\n"), saying="far.txt"
        )
        for count, words in {8: "2 symbols", 16: "more values", 13: "priors"}.items():
            priors = self.write("priors", pack("h", [1] * count))
            self.refused(*good, *known, "--priors", priors, saying=["priors", words])
        self.refused(*good, *QAM16, "--gains", "in.cf32", saying="--noise-variance")
        bad = {"nan": pack("f", [1, 1, math.nan, 0]), "cut": bytes(12), "empty": b""}
        for name, data in bad.items():
            self.refused("demap", self.write(name, data), "-o", "out", *known, saying=name)
