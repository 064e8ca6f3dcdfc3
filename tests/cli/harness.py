"""What the command-line tests share. Each test runs in an empty directory of its own."""

import functools
import json
import os
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SOFTBIT = Path(os.environ.get("SOFTBIT", ROOT / "build/tools/cli/softbit")).resolve()
SHARED = Path(os.environ.get("SOFTBIT_SHARED", ROOT.parent / "shared")).resolve()


@functools.cache
def isas():
    """The instruction sets that the program can run here."""
    return json.loads(subprocess.check_output([SOFTBIT, "cpu", "--json"]))["isas"]


def pack(code, values):
    """Little-endian bytes of the values, by a code of the struct module: pack("h", llrs)."""
    return struct.pack(f"<{len(values)}{code}", *values)


def unpack(code, data):
    return [value for (value,) in struct.iter_unpack(f"<{code}", data)]


def bits_of(data):
    return [byte >> (7 - i) & 1 for byte in data for i in range(8)]


def pack_bits(bits):
    text = "".join(map(str, bits)) + "0" * (-len(bits) % 8)
    return bytes(int(text[i : i + 8], 2) for i in range(0, len(text), 8))


def refuse_constant(name):
    raise ValueError(f"{name} is not JSON")


class CliTest(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.dir = Path(directory.name)

    def write(self, name, data):
        """Makes a file in the test's directory, and returns its name."""
        (self.dir / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return name

    def read(self, name):
        return (self.dir / name).read_bytes()

    def files(self):
        return sorted(path.name for path in self.dir.iterdir())

    def shared(self, name):
        """The path of third-party data. Where that is absent, the test is reported as skipped."""
        if not (SHARED / name).exists():
            self.skipTest(f"{SHARED / name} is absent")
        return SHARED / name

    def softbit(self, *args, status=0, stdin=b"", **options):
        """Runs the program and checks its exit status. `options` go to subprocess.run."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "timeout": 300, **options}
        command = [SOFTBIT, *map(str, args)]
        done = subprocess.run(command, input=stdin, cwd=self.dir, check=False, **options)
        self.assertEqual(done.returncode, status, f"{args}: {done.stderr.decode(errors='replace')}")
        return done

    def json(self, *args, **options):
        """Runs the program with --json, and returns the one object that it must print."""
        done = self.softbit(*args, "--json", **options)
        report = json.loads(done.stdout, parse_constant=refuse_constant)
        self.assertIsInstance(report, dict)
        return report

    def refused(self, *args, saying, **options):
        """The run exits with 2, adds no file, and prints one line that has each of `saying`."""
        before = self.files()
        done = self.softbit(*args, status=2, **options)
        message = done.stderr.decode(errors="replace")
        self.assertRegex(message, r"\Asoftbit: [^\n]+\n\Z")
        for words in [saying] if isinstance(saying, str) else saying:
            self.assertIn(words, message)
        self.assertFalse(done.stdout)
        self.assertEqual(self.files(), before)
        return message
