"""Samples, constellations, interleavers and bits, through the commands that read them."""

import cmath
import math
import random

from arrays import lines, load_npy, npy
from harness import CliTest, bits_of, pack


def parts(values):
    return [part for value in values for part in (value.real, value.imag)]


class Samples(CliTest):
    def setUp(self):
        super().setUp()
        draw = random.Random(1)
        self.steps = [complex(draw.randint(-90, 90), draw.randint(-90, 90)) for _ in range(200)]
        self.symbols = [step / 64 for step in self.steps]
        self.pairs = [(symbol.real, symbol.imag) for symbol in self.symbols]
        self.expected = self.demapped(self.write("clean", pack("f", parts(self.symbols))))

    def command(self, source, *options, to="out"):
        return ["demap", source, "-o", to, "--noise-variance", 0.1, *options]

    def demapped(self, source, *options):
        return self.softbit(*self.command(source, "--modulation=16-QAM", *options, to="-")).stdout

    def test_every_form_gives_the_same_symbols(self):
        def written(form):
            return lines([form.format(*pair).replace("+ -", "- ")] for pair in self.pairs)

        forms = {
            "complex64": npy("<c8", self.symbols),
            "complex128": npy(">c16", self.symbols, (20, 10), fortran=True),
            "pairs": npy("<f8", parts(self.symbols), (200, 2), fortran=True),
            "two columns": lines(self.pairs),
            "named and reversed": "Q;I;note\n" + lines(((q, i, "ok") for i, q in self.pairs), ";"),
            "NumPy's header": "# imag real\n" + lines(((q, i) for i, q in self.pairs), " "),
            "decimal commas": lines(self.pairs, "\t").replace(".", ","),
            "numbered": lines((n, *pair) for n, pair in enumerate(self.pairs)),
            "writematrix": written("{}{:+}i"),
            "display": written("   {:.6f} + {:.6f}i"),
            "savetxt": written(" ({:.18e}{:+.18e}j)"),
            "Octave": "# name: y\n# type: complex matrix\n" + written(" ({},{})"),
            "one row": written("{}{:+}i").replace("\n", ",")[:-1],
            "a series": "index,symbol\n" + lines(enumerate(self.symbols)),
        }
        for name, data in forms.items():
            with self.subTest(name):
                self.assertEqual(self.demapped(self.write("in", data)), self.expected)

    def test_raw_types_need_their_option(self):
        whole = [int(part) for part in parts(self.steps)]
        forms = {
            "cf64": pack("d", [part * (1 + 1e-9) for part in whole]),
            "ci16": pack("h", whole),
            "ci8": pack("b", whole),
            "cu8": pack("B", [part + 128 for part in whole]),
        }
        for name, data in forms.items():
            options = ["--sample-format", name, "--scale", 1 / 64]
            self.assertEqual(self.demapped(self.write("in", data), *options), self.expected, name)
            self.refused(*self.command("in", "--modulation=qpsk"), saying=["--sample-format", name])

    def test_a_stated_format_is_believed(self):
        doubles = self.write("in", pack("d", [part * (1 + 1e-9) for part in parts(self.steps)]))
        done = self.softbit(*self.command(doubles, "--modulation=qpsk", "--sample-format=ci16"))
        self.assertIn(b"try --sample-format cf64", done.stderr)
        self.assertEqual(len(self.read("out")), 800 * 2 * 2)

    def test_floats_with_a_clean_q_are_not_taken_for_doubles(self):
        symbols = [complex(0.8 if n % 4 else -0.03, (-1) ** n * 0.7) for n in range(16)]
        expected = self.demapped(self.write("in.npy", npy("<c8", symbols)))
        self.assertEqual(self.demapped(self.write("in", pack("f", parts(symbols)))), expected)

    def test_text_without_signs_needs_its_format(self):
        whole = [(int(step.real), int(step.imag)) for step in self.steps]
        for name, offset, modulus in ("ci8", 0, 256), ("ci16", 0, 65536), ("cu8", 128, 256):
            self.write("in", lines([(x + offset) % modulus for x in row] for row in whole))
            options = ["--sample-format", name, "--scale", 1 / 64]
            self.assertEqual(self.demapped("in", *options), self.expected, name)
            self.refused(*self.command("in", "--modulation=qpsk"), saying=name)

    def test_what_is_not_a_list_of_symbols_is_named(self):
        cases = {
            "2 columns of I and Q": lines([part] for part in parts(self.symbols)),
            "NaN at sample 7": pack("f", parts([*self.symbols[:7], math.nan, *self.symbols])),
            "infinity at sample 1": "1,2.5\n3,inf\n4,5\n",
            "line 3: found nothing in column 2": "I,Q\n1.5,2\n3,\n4,5\n",
            "line 2: found 3 cells": "I,Q\n1,234.5,2\n3.5,4\n",
            "truncated": pack("f", parts(self.symbols)[1:]),
        }
        for saying, data in cases.items():
            self.refused(*self.command(self.write("in", data), "--modulation=qpsk"), saying=saying)

    def test_a_constellation_in_every_form(self):
        points = [cmath.rect(1, math.pi * turn / 4) for turn in [0, 1, 3, 2, 7, 6, 4, 5]]
        shuffled = [(label, points[label]) for label in [5, 0, 3, 7, 1, 2, 6, 4]]

        def demapped(data):
            options = ["--constellation", self.write("points", data)]
            return self.softbit(*self.command("clean", *options, to="-")).stdout

        expected = demapped(lines((p.real, p.imag) for p in points))
        for form in [
            npy("<c16", points),
            lines([points], " "),
            lines((label, p.real, p.imag) for label, p in shuffled),
            "re;im;bits\n" + lines(((p.real, p.imag, f"{n:03b}") for n, p in shuffled), ";"),
            "label,point\n" + lines((label + 1, p) for label, p in shuffled),
        ]:
            self.assertEqual(demapped(form), expected, form)
        cases = {
            "7 points": lines([p] for p in points[1:]),
            "each once": lines((n // 2, p.real, p.imag) for n, p in shuffled),
            "headed I and Q": "label,re\n0,1.0\n1,-1.0\n",
            "1e+39": "1e39,0\n1,0\n",
            "found 1 point,": "1,-1\n",
            "binary data": pack("f", [1, 0, -1, 0]),
        }
        for saying, text in cases.items():
            command = self.command("clean", "--constellation", self.write("points", text))
            self.refused(*command, saying=["points", saying])


class Bits(CliTest):
    def setUp(self):
        super().setUp()
        self.packed = random.Random(1).randbytes(15)
        self.bits = bits_of(self.packed)
        self.rows = [self.bits[i : i + 40] for i in range(0, 120, 40)]
        self.expected = self.encoded(self.packed)

    def encoded(self, data, *options, name="in"):
        command = ["turbo-encode", self.write(name, data), "-o", "-", "--k", 40, *options]
        return self.softbit(*command).stdout

    def test_every_form_gives_the_same_bits(self):
        for data in [
            bytes(self.bits),
            npy("|b1", self.bits, (3, 40), fortran=True),
            npy("<i8", self.bits),
            npy("|u1", list(self.packed), (3, 5)),
            lines([bit] for bit in self.bits),
            lines(self.rows, ""),
            lines(self.rows, ",", "\r\n"),
            lines([f"{bit:16.7e}"] for bit in self.bits),
            "bit\n" + lines([bit] for bit in self.bits),
            "Block of 3 rows\n\n" + lines(self.rows, " "),
        ]:
            self.assertEqual(self.encoded(data), self.expected, data)

    def test_bytes_that_look_like_bits_or_text_can_be_payload(self):
        self.assertEqual(len(self.encoded(b"1 2 3 4 5 6 7 8 9 10")), 4 * 17)
        self.assertEqual(len(self.encoded(bytes(39) + b"\1")), 8 * 17)
        self.assertEqual(len(self.encoded(bytes(self.bits), "--input-bits=packed")), 24 * 17)
        self.assertEqual(len(self.encoded(bytes(39) + b"\1", "--input-bits=unpacked")), 17)
        self.assertEqual(len(self.encoded(b"hello", "--input-bits=packed", name="a.txt")), 17)
        command = ["turbo-encode", self.write("a.txt", "0 1 2 1 " * 10), "-o", "out", "--k", 40]
        self.refused(*command, saying=["2 at value 2", "--input-bits packed"])

    def test_outputs_are_written_as_their_names_say(self):
        code = [bit for i, bit in enumerate(bits_of(self.expected)) if i % 136 < 132]
        for name in ["out.npy", "out.csv"]:
            self.softbit("turbo-encode", "in", "-o", name, "--k", 40)
        self.assertEqual(load_npy(self.read("out.npy")), ("|u1", (3, 132), code))
        self.assertEqual(
            self.read("out.csv").decode(), lines(code[i : i + 132] for i in [0, 132, 264])
        )
        self.assertEqual(self.encoded(self.packed, "--output-bits", "unpacked"), bytes(code))

    def test_an_interleaver_in_every_form(self):
        order = random.Random(2).sample(range(40), 40)

        def options(data):
            return [
                "--code=custom",
                "--polynomials=7,5",
                "--interleaver",
                self.write("p.tab", data),
            ]

        expected = self.encoded(self.packed, *options(lines([i] for i in order)))
        for data in [
            npy("<i8", order),
            lines([[i + 1 for i in order]]),
            lines(enumerate(order)),
            lines((order[i : i + 12] for i in range(0, 40, 12)), " "),
            str(order),
        ]:
            self.assertEqual(self.encoded(self.packed, *options(data)), expected, data)
        command = [
            "turbo-encode",
            "in",
            "-o",
            "out",
            "--k",
            40,
            *options(str([order[1], *order[1:]])),
        ]
        self.refused(*command, saying=["p.tab", "entry 1"])
