import math
import random
import subprocess

from harness import SOFTBIT, bits_of, pack, unpack
from turbo_blocks import TurboTest

# name: the struct code, and a value as the file has it
FORMATS = {
    "int16": ("h", lambda llr: llr),
    "int8": ("b", lambda llr: max(-127, min(127, llr))),
    "uint8": ("B", lambda llr: max(-127, min(127, llr)) + 128),
    "float32": ("f", lambda llr: llr / 8),
    "float64": ("d", lambda llr: llr / 8),
}
SIGNS = {"positive-is-zero": 1, "positive-is-one": -1}


class LlrFiles(TurboTest):
    def soft_output(self, code, values, *options):
        self.assertEqual(self.decoded(pack(code, values), "--soft", "soft", *options), self.bits)
        return unpack(code, self.read("soft"))

    def test_every_format_and_sign_carries_the_same_values(self):
        for engine in ["fixed", "ref"]:
            options = ["--engine", engine, "--algorithm", "maxlog", "--iterations", 3]
            soft = self.soft_output("h", self.llrs, *options)
            for name, (code, stored) in FORMATS.items():
                for sign, factor in SIGNS.items():
                    values = [stored(factor * llr) for llr in self.llrs]
                    got = self.soft_output(
                        code, values, *options, "--format", name, "--llr-sign", sign
                    )
                    self.assertEqual(got, [stored(factor * llr) for llr in soft], (engine, name))

    def test_the_ends_of_each_range_keep_their_sign(self):
        signs = [llr < 0 for llr in self.llrs]
        ends = {"int16": (-32768, 32767), "int8": (-128, 127), "uint8": (0, 255)}
        for name, (low, high) in {**ends, "float32": (-math.inf, math.inf)}.items():
            data = pack(FORMATS[name][0], [high if negative else low for negative in signs])
            for engine in ["fixed", "ref"]:
                options = ["--format", name, "--llr-sign", "positive-is-one", "--engine", engine]
                self.assertEqual(self.decoded(data, *options), self.bits, options)

    def test_nan_is_refused_with_its_position(self):
        nats = [llr / 8 for llr in self.llrs] * 60
        nats[90001] = math.nan
        self.write("in.llr", pack("f", nats))
        for engine in ["fixed", "ref"]:
            command = self.command("--format=f32", "--engine", engine, "--iterations=1")
            self.refused(*command, saying=["in.llr", "NaN at value 90001"])

    def test_truncation_is_named_in_a_file_and_in_a_pipe(self):
        data = self.read("in.llr")[:-3]
        words = ["truncated", "645 bytes", "expected 648"]
        self.refused(*self.command(source=self.write("cut", data), to="-"), saying=["cut", *words])
        self.refused(*self.command(source="-"), stdin=data, saying=["standard input", *words])

    def test_what_is_not_a_file_of_values_is_named(self):
        self.refused(*self.command(source=self.write("none", b"")), saying=["none", "empty"])
        self.refused(*self.command(source="-"), saying=["standard input", "empty"])
        self.refused(*self.command(source="absent"), saying=["absent", "No such file"])
        self.refused(*self.command(source="."), saying="directory")

    def test_binary_values_that_happen_to_be_printable_are_not_text(self):
        for values in [
            [48] * self.LENGTH,
            [32] * self.LENGTH,
            [32, 48, 45, 45] * (self.LENGTH // 4),
        ]:
            self.assertEqual(self.decoded(pack("b", values), "--format", "int8"), bytes(13))

    def test_hard_bits_decode_packed_unpacked_and_as_text(self):
        code = self.softbit("turbo-encode", "-", "-o", "-", "--k", self.K, stdin=self.bits).stdout
        bits = [bit for i, bit in enumerate(bits_of(code)) if i % (self.LENGTH + 4) < self.LENGTH]
        bits[5] ^= 1
        self.assertEqual(self.decoded(code, "--format", "bits"), self.bits)
        for name in ["unpacked", "int8", "uint8"]:
            self.assertEqual(self.decoded(bytes(bits), "--format", name), self.bits)
        self.assertEqual(self.decoded(" ".join(map(str, bits)).encode()), self.bits)
        self.refused(*self.command(source="-"), stdin=bytes(bits), saying="--format unpacked")
        command = self.command("--format", "unpacked", source="-")
        self.refused(*command, stdin=bytes([*bits[:-1], 2]), saying=["2 at value 1619", "0 or 1"])

    def test_a_file_of_another_format_gets_a_hint_and_its_own_gets_none(self):
        llrs = self.llrs * 4
        for name, (code, stored) in FORMATS.items():
            self.write("in.llr", pack(code, [stored(llr) for llr in llrs]))
            for assumed in FORMATS:
                command = [SOFTBIT, *map(str, self.command("--format", assumed))]
                said = subprocess.run(
                    command, cwd=self.dir, capture_output=True, check=False
                ).stderr
                if assumed == name:
                    self.assertEqual(said, b"")
                else:
                    self.assertIn(f"try --format {name}\n".encode(), said, (name, assumed))

    def test_a_stated_format_is_believed(self):
        self.write("in.llr", pack("f", [llr / 7 for llr in self.llrs]))
        self.refused(*self.command(), saying="--format float32")
        command = [SOFTBIT, *map(str, self.command("--format", "int16"))]
        done = subprocess.run(command, cwd=self.dir, capture_output=True, check=False)
        self.assertIn(done.returncode, [0, 1])
        self.assertIn(b"--format float32", done.stderr)

    def test_no_amplitude_or_puncturing_makes_a_right_format_look_wrong(self):
        draw = random.Random(3)
        for trial in range(80):
            name = draw.choice(list(FORMATS))
            code, stored = FORMATS[name]
            amplitude = draw.choice([1, 63, 64, 2 ** draw.uniform(0, 6 if code in "bB" else 14)])
            amplitude *= draw.choice([1, 257]) if name == "int16" and amplitude < 65 else 1
            deviation, period = amplitude * draw.choice([0, 0.1, 1]), draw.choice([1, 1, 2, 4])
            values = [draw.gauss(draw.choice([-1, 1]) * amplitude, deviation) for _ in self.llrs]
            llrs = [
                max(-32767, min(32767, round(v))) * (i % period == period - 1)
                for i, v in enumerate(values)
            ]
            self.write("in.llr", pack(code, [stored(llr) for llr in llrs]))
            done = self.softbit(*self.command("--format", name, "--iterations", 1))
            if period == 1:  # round floats and punctured integers can be the same bytes
                self.assertNotIn(b"look like", done.stderr, (trial, name, amplitude, deviation))

    def test_max_log_takes_floats_at_any_scale(self):
        for name in ["float32", "float64"]:
            gains = [1e-9, 1e-3, 1, 1e4, 1e20]  # a block each
            nats = [llr * gains[i // self.LENGTH] for i, llr in enumerate(self.llrs)]
            self.assertEqual(
                self.decoded(pack(FORMATS[name][0], nats), "--format", name), self.bits
            )

    def test_known_bits_and_placeholders_do_not_move_the_gain(self):
        signs = [1 - 2 * bit for bit in bits_of(self.bits)]
        for name, gain, known, unsent in [
            ("float32", 1 / 8, 1e30, 2.2e-16),
            ("float32", 1e-5, 3.4028234e38, 2.2e-16),
            ("float64", 1 / 8, 1e300, 1e-300),
            ("float64", 1e200, math.inf, 0),
            ("float64", 1e-200, 1e30, 0),
        ]:
            nats = [gain * llr for llr in self.llrs]
            for block in range(self.BLOCKS):
                first = block * self.LENGTH
                nats[first : first + 24] = [known * s for s in signs[block * self.K :][:24]]
                nats[first + 120 : first + 300 : 3] = [unsent] * 60
            for engine in ["fixed", "ref"]:
                options = ["--format", name, "--engine", engine]
                got = self.decoded(pack(FORMATS[name][0], nats), *options)
                self.assertEqual(got, self.bits, (gain, options))

    def test_soft_output_is_at_the_scale_of_each_block(self):
        gains = [2**-30, 2**-9, 1 / 8, 2**12, 2**50]
        for engine in ["fixed", "ref"]:
            options = [
                "--format=float32",
                "--algorithm=maxlog",
                "--iterations=1",
                "--engine",
                engine,
            ]
            self.decoded(pack("f", [llr / 8 for llr in self.llrs]), "--soft=soft", *options)
            plain = unpack("f", self.read("soft"))
            nats = [llr * gains[i // self.LENGTH] for i, llr in enumerate(self.llrs)]
            self.decoded(pack("f", nats), "--soft=soft", *options)
            scaled = unpack("f", self.read("soft"))
            self.assertEqual([x / 8 / gains[i // self.K] for i, x in enumerate(scaled)], plain)

    def test_numbers_that_lost_their_sign_are_read_as_stated_or_refused(self):
        def text(values):
            return "\n".join(map(str, values)).encode()

        command = self.command(source="-")
        llrs = [max(-127, min(127, llr)) for llr in self.llrs]
        noiseless = [100 if llr > 0 else -100 for llr in llrs]
        for width, values in [(8, llrs), (8, noiseless), (16, llrs), (16, [200 * x for x in llrs])]:
            dump = [value % 2**width for value in values]
            self.refused(*command, stdin=text(dump), saying=f"--format int{width}")
            self.refused(*command, stdin=text(map(float, dump)), saying=f"--format int{width}")
            self.assertEqual(
                self.decoded(text(dump), f"--format=int{width}"), self.decoded(text(values))
            )
        offset = text(llr + 128 for llr in llrs)
        self.refused(*command, stdin=offset, saying="uint8 for offset binary")
        self.assertEqual(self.decoded(offset, "--format=uint8"), self.bits)
        for width in [8, 12]:
            self.refused(*command, stdin=pack("h", [x % 2**width for x in llrs]), saying="sign")
        self.refused(*command, stdin=text(x % 2**32 for x in llrs), saying="32-bit")

    def test_the_all_zero_codeword_is_no_unsigned_dump(self):
        for mean in [12, 24, 40, 200, 30000]:
            values = [round(self.random.gauss(mean, min(mean / 6, 9))) for _ in range(self.LENGTH)]
            for known in [[], [32767] * 40]:
                self.assertEqual(self.decoded(pack("h", known + values[len(known) :])), bytes(13))

    def test_log_map_says_when_floats_round_away(self):
        self.write("in.llr", pack("f", [llr / 1000 for llr in self.llrs]))
        done = self.softbit(*self.command("--format=float32", "--algorithm=logmap"))
        self.assertIn(b"most values round to 0", done.stderr)
