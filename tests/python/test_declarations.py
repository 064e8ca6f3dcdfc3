"""What the binding read from the headers, against what Clang reads in tools/interface."""

import ctypes
import runpy
import unittest
from pathlib import Path

from softbit import _declared, _library

ROOT = Path(__file__).parents[2]
INTERFACE = runpy.run_path(str(ROOT / "tools/interface"))["describe"](ROOT / "include")
RECORD = {
    key: text.replace("_Bool", "bool").replace("unsigned int", "unsigned")
    for key, text in INTERFACE.items()
}


def recorded(kind):
    return {key.split()[1]: text for key, text in RECORD.items() if key.split()[0] == kind}


class Declarations(unittest.TestCase):
    def test_signatures(self):
        found = {}
        for name, (result, parameters) in _declared.FUNCTIONS.items():
            listed = ", ".join(kind for _, kind, _ in parameters) or "void"
            found[name] = f"{result} ({listed})".replace("* (", "*(")
        self.assertEqual(found, recorded("function"))

    def test_every_function_is_in_the_package(self):
        for name, (_, parameters) in _declared.FUNCTIONS.items():
            bound = _library.function(name.removeprefix("softbit_"))
            self.assertEqual(len(bound.argtypes), len(parameters))

    def test_enums(self):
        constants = recorded("constant")
        for enum in _declared.ENUMS.values():
            self.assertEqual(enum, {key: int(constants[key]) for key in enum})

    @unittest.skipUnless(ctypes.sizeof(ctypes.c_void_p) == 8, "the record is of a 64-bit CPU")
    def test_layouts(self):
        sizes = {name: int(text.split()[-2]) for name, text in recorded("struct").items()}
        self.assertEqual({n: _declared.dtype_of(n).itemsize for n in _declared.STRUCTS}, sizes)
        found = {}
        for name, fields in _declared.STRUCTS.items():
            dtype = _declared.dtype_of(name)
            offsets = {"re": 0, "im": dtype.itemsize // 2}  # of NumPy's own complex types
            offsets |= {key: offset for key, (_, offset) in (dtype.fields or {}).items()}
            for key, kind, length in fields:
                if not key.startswith("reserved"):
                    found[f"{name}.{key}"] = f"{kind}{[length] if length else ''} at {offsets[key]}"
        self.assertEqual(found, recorded("field"))
