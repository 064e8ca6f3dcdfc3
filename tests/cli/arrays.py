"""Arrays as text and in NumPy's .npy format, with the standard library alone."""

import ast
import itertools
import math
import struct

CODES = {
    "b1": "?", "i1": "b", "u1": "B", "i2": "h", "u2": "H", "i4": "i", "u4": "I", "i8": "q",
    "u8": "Q", "f2": "e", "f4": "f", "f8": "d", "c8": "f", "c16": "d",
}  # fmt: skip


def lines(rows, separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in rows)


def in_fortran_order(values, shape):
    strides = [math.prod(shape[axis + 1 :]) for axis in range(len(shape))]
    indices = itertools.product(*map(range, reversed(shape)))
    return [values[sum(map(math.prod, zip(reversed(index), strides)))] for index in indices]


def npy(descr, values, shape=None, fortran=False, version=1):
    """`values` are in C order."""
    shape = shape or (len(values),)
    if fortran:
        values = in_fortran_order(values, shape)
    if descr[1] == "c":
        values = [part for value in values for part in (value.real, value.imag)]
    header = repr({"descr": descr, "fortran_order": fortran, "shape": shape}).encode() + b"\n"
    length = struct.pack("<H" if version == 1 else "<I", len(header))
    data = struct.pack(f"{descr[0].replace('|', '<')}{len(values)}{CODES[descr[1:]]}", *values)
    return b"\x93NUMPY" + bytes([version, 0]) + length + header + data


def load_npy(data):
    """The type, the shape and the numbers of a version 1 file."""
    end = 10 + struct.unpack("<H", data[8:10])[0]
    assert data[:8] == b"\x93NUMPY\1\0" and end % 64 == 0
    header = ast.literal_eval(data[10:end].decode())
    assert not header["fortran_order"]
    numbers = [value for (value,) in struct.iter_unpack(CODES[header["descr"][1:]], data[end:])]
    assert len(numbers) == math.prod(header["shape"]) << (header["descr"][1] == "c")
    return header["descr"], header["shape"], numbers
