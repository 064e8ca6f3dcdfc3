import math
import struct

from arrays import load_npy, npy
from harness import bits_of, unpack
from turbo_blocks import TurboTest


def long_double(value, layout):
    fraction, exponent = math.frexp(abs(value))
    head = (value < 0) << 15 | (exponent + 16382 if value else 0)
    if layout == "binary128":
        return (head << 112 | int(fraction * 2**113) % 2**112).to_bytes(16, "little")
    if layout == "double-double":
        return struct.pack("<dd", value, value * 2**-60)
    padding = {"x87": bytes(6), "x87 in used memory": b"\x3a\x91\xfd\x7f\0\0", "i386": bytes(2)}
    return struct.pack("<QH", int(fraction * 2**64), head) + padding[layout]


class NpyFiles(TurboTest):
    def setUp(self):
        super().setUp()
        self.expected = self.soft("in.llr")

    def soft(self, source, *options, **run):
        """Log-MAP's soft output depends on the unit as well as on every value."""
        command = self.command("--soft", "-", "--algorithm", "logmap", *options, source=source)
        return self.softbit(*command, **run).stdout

    def test_every_type_and_byte_order_carries_the_same_values(self):
        for kind in ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "f2", "f4", "f8"]:
            middle = 2 ** (8 * int(kind[1]) - 1) if kind[0] == "u" else 0
            values = [llr / 8 if kind[0] == "f" else llr + middle for llr in self.llrs]
            for order in "<>":
                got = self.soft(self.write("a.npy", npy(order + kind, values)))
                self.assertEqual(got, self.expected, order + kind)

    def test_a_long_double_of_any_cpu_is_read_or_refused(self):
        def saved(layout, order="<", gain=1 / 8):
            step = 1 if order == "<" else -1
            values = [long_double(llr * gain, layout)[::step] for llr in self.llrs]
            header = npy("<f8", self.llrs)[: -8 * len(values)].replace(b": False", b":False")
            header = header.replace(b"<f8", f"{order}f{len(values[0])}".encode())
            return self.write("a.npy", header + b"".join(values))

        for layout in ["x87", "x87 in used memory", "i386", "binary128"]:
            for gain in [1 / 8, (1 + 2**-40) / 8]:
                self.assertEqual(self.soft(saved(layout, gain=gain)), self.expected, layout)
        self.assertEqual(self.soft(saved("binary128", ">")), self.expected)
        self.refused(*self.command(source=saved("double-double")), saying="float64")

    def test_every_shape_order_and_version_in_a_file_and_in_a_pipe(self):
        blocks, length = self.BLOCKS, self.LENGTH
        shapes = [
            (blocks, length),
            (blocks, 3, length // 3),
            (blocks * length, 1),
            (1, blocks, length),
        ]
        for version, shape in enumerate(shapes):
            for fortran in [False, True]:
                data = npy("<i2", self.llrs, shape, fortran, version % 3 + 1)
                self.assertEqual(self.soft(self.write("no-extension", data)), self.expected, shape)
                self.assertEqual(self.soft("-", stdin=data), self.expected, shape)

    def test_blocks_may_be_columns(self):
        columns = [
            self.llrs[b * self.LENGTH + i] for i in range(self.LENGTH) for b in range(self.BLOCKS)
        ]
        for fortran in [False, True]:
            data = npy("<i2", columns, (self.LENGTH, self.BLOCKS), fortran)
            self.assertEqual(self.soft(self.write("a.npy", data)), self.expected)

    def test_zeros_and_ones_are_hard_bits(self):
        bits = [int(llr < 0) for llr in self.llrs]
        expected = self.soft(self.write("a.npy", npy("<i2", [-32 if bit else 32 for bit in bits])))
        for descr in ["|b1", "|u1", "<i8", "<f8"]:
            self.assertEqual(self.soft(self.write("a.npy", npy(descr, bits))), expected, descr)

    def test_what_does_not_fit_is_named(self):
        good = npy("<i2", self.llrs)
        cases = {
            "truncated, expected 3240 bytes": good[:-2],
            "more after the array": good + good,
            "truncated in the .npy header": good[:20],
            "version 9": good[:6] + b"\x09" + good[7:],
            "'<U2'": good.replace(b"<i2", b"<U2"),
            "records": good.replace(b"'<i2'", b"[( )]"),
            "at most 10000": good[:6] + b"\2\0\xff\xff\xff\xff",
            "2^56": npy("<i2", [], (2**40, 2**40)),
            "empty": npy("<i2", [], (0, 3)),
            "complex": npy("<c8", self.llrs),
            "NaN at value 3": npy("<f8", [1.5, 2, 3, math.nan, *self.llrs[4:]]),
            "shape (10, 162)": npy("<i2", self.llrs, (10, 162)),
            "ZIP": b"PK\3\4" + good,
            "MAT-file": b"MATLAB 5.0 MAT-file" + good,
        }
        for saying, data in cases.items():
            self.refused(*self.command(source=self.write("a.npy", data)), saying=["a.npy", saying])
            self.refused(*self.command(source="-"), stdin=data, saying=saying)
        self.refused(
            *self.command(source=self.write("a.npy", self.read("in.llr"))), saying="no .npy header"
        )

    def test_outputs_are_written_as_their_names_say(self):
        soft = unpack("h", self.expected)
        for name in ["soft.npy", "soft.txt"]:
            self.softbit(*self.command("--soft", name, "--algorithm", "logmap"))
        self.assertEqual(load_npy(self.read("soft.npy"))[::2], ("<i2", soft))
        self.assertEqual([int(word) for word in self.read("soft.txt").split()], soft)
        self.assertEqual([int(llr < 0) for llr in soft], bits_of(self.bits))
