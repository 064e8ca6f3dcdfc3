"""C's types in NumPy's terms, from what declarations.py found in the headers."""

from __future__ import annotations

import json
import numbers
import operator
import re
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DECLARATIONS = json.loads((files("softbit") / "declarations.json").read_text("utf-8"))
ENUMS: dict[str, dict[str, int]] = _DECLARATIONS["enums"]
STRUCTS: dict[str, list[tuple[str, str, int]]] = _DECLARATIONS["structs"]
FUNCTIONS: dict[str, tuple[str, list[tuple[str, str, int]]]] = _DECLARATIONS["functions"]

_PLAIN = {
    **{f"{sign}int{bits}_t": f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)},
    "bool": "bool",
    "char": "S1",
    "int": "intc",
    "unsigned": "uintc",
    "size_t": "uintp",
    "float": "float32",
    "double": "float64",
    "softbit_llr": "int16",
    "softbit_cf32": "complex64",
    "softbit_cf64": "complex128",
}


@cache
def dtype_of(c_type: str) -> np.dtype[Any]:
    name = c_type.removeprefix("const ")
    if name.endswith("*"):
        return np.dtype(np.uintp)
    if name in ENUMS:
        return np.dtype(np.intc)
    if name in _PLAIN:
        return np.dtype(_PLAIN[name])
    fields = [(key, dtype_of(kind), (n,) if n else ()) for key, kind, n in STRUCTS[name]]
    return np.dtype(fields, align=True)


def spelling(name: str) -> str:
    """What 16QAM, qam16 and 16-QAM have in common."""
    plain = re.sub(r"[\W_]", "", name.lower()).replace("iz", "is")
    return re.sub(r"^(\d+)(.*)", r"\2\1", plain)


def choose(what: str, name: object, choices: list[str]) -> str:
    if not isinstance(name, str):
        raise TypeError(f"{what} is {name!r}, expected a name: {', '.join(choices)}")
    for choice in choices:
        if name == choice or spelling(name) == spelling(choice):
            return choice
    raise ValueError(f"{what} is {name!r}, expected one of: {', '.join(choices)}")


@cache
def enum_names(enum: str) -> dict[str, int]:
    """Without the words that they all start with: SOFTBIT_STOP_NEVER is "never"."""
    words = [key.lower().split("_") for key in ENUMS[enum]]
    shared = next(i for i, column in enumerate(zip(*words)) if len(set(column)) > 1)
    return {"-".join(key[shared:]): value for key, value in zip(words, ENUMS[enum].values())}


def integer(what: str, value: Any, low: int, high: int) -> int:
    try:
        number = operator.index(bool(value) if isinstance(value, np.bool_) else value)
    except TypeError:
        raise TypeError(f"{what} is {value!r}, expected an integer") from None
    if not low <= number <= high:
        raise ValueError(f"{what} is {number}, expected {low} to {high}")
    return number


def real(what: str, value: Any) -> float:
    number = value[()] if isinstance(value, np.ndarray) else value
    if not isinstance(number, numbers.Real):
        raise TypeError(f"{what} is a {type(number).__name__}, expected one real number")
    return float(number)


def scalar(what: str, value: Any, c_type: str) -> float:
    """C would wrap a number that does not fit, and so take it for another."""
    if c_type in ENUMS:
        names = enum_names(c_type)
        return names[choose(what, value, list(names))]
    dtype = dtype_of(c_type)
    if dtype.kind == "f":
        return real(what, value)
    if dtype.kind == "b":
        return bool(value)
    limits = np.iinfo(dtype)
    return integer(what, value, limits.min, limits.max)


def address(what: str, value: Any, c_type: str) -> int:
    """The last guard before C: the memory holds what the header says that it does."""
    if value is None:
        return 0
    array = value.array if isinstance(value, Struct) else value
    wanted = dtype_of(c_type.removesuffix(" *"))
    if array.dtype != wanted or not (array.flags.c_contiguous and array.flags.aligned):
        raise TypeError(f"{what} is not a contiguous array of {wanted}")
    return int(array.ctypes.data)


class Struct:
    """A C struct, which keeps alive what it points to. A field that is None or absent is zero."""

    def __init__(self, name: str, **fields: Any) -> None:
        self.name, self.fields = name, fields
        self.array: NDArray[Any] = np.zeros((), dtype_of(f"softbit_{name}"))
        types = {key: (kind, n) for key, kind, n in STRUCTS[f"softbit_{name}"]}
        if "size" in types:
            self.array["size"] = self.array.itemsize
        for key, value in fields.items():
            kind, length = types[key]
            if value is None:
                continue
            if not length:
                self.array[key] = self._field(key, value, kind)
                continue
            if len(value) > length:
                raise ValueError(f"{key} has {len(value)} entries, expected at most {length}")
            for i, entry in enumerate(value):
                self.array[key][i] = self._field(key, entry, kind)

    @staticmethod
    def _field(key: str, value: Any, kind: str) -> Any:
        if kind.endswith("*"):
            return address(key, value, kind)
        if kind in STRUCTS:
            return value.array if isinstance(value, Struct) else value
        return scalar(key, value, kind)

    def __getitem__(self, key: str) -> Any:
        return self.array[key].tolist()

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy needs pointers of its own."""
        return _rebuild, (self.name, self.fields)


def _rebuild(name: str, fields: dict[str, Any]) -> Struct:
    return Struct(name, **fields)
