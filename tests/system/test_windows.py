"""What MinGW-w64 has built. Nothing here runs it."""

import json
import re

from harness import ROOT
from system import BUILDS, SystemTest

BUILD = BUILDS / "windows"
OBJDUMP = "x86_64-w64-mingw32-objdump"
LIBRARIES = [("kernels/libsoftbit-0.dll", False), ("ref/libsoftbit_ref-0.dll", True)]


class Windows(SystemTest):
    def test_the_dlls_export_the_interface_and_no_more(self):
        record = (ROOT / "tests/interface.txt").read_text()
        declared = re.findall(r"(?m)^(?:function|data) (\w+):", record)
        for library, is_ref in LIBRARIES:
            self.assertCountEqual(
                re.findall(
                    r"(?m)^\t\[ *\d+\] (\w+)$", self.succeeds(OBJDUMP, "-p", BUILD / library)
                ),
                [name for name in declared if name.startswith("softbit_ref_") == is_ref],
            )

    def test_they_need_only_what_windows_has(self):
        for library, _ in LIBRARIES:
            needed = re.findall(r"DLL Name: (\S+)", self.succeeds(OBJDUMP, "-p", BUILD / library))
            self.assertLessEqual(set(needed) - {"libsoftbit-0.dll"}, {"KERNEL32.dll", "msvcrt.dll"})

    def test_no_wide_vector_goes_to_memory_by_an_aligned_move(self):
        """Some distributions patch GCC to this end, so the flag is looked for too."""
        listing = self.succeeds(OBJDUMP, "-d", "--no-show-raw-insn", BUILD / LIBRARIES[0][0])
        moves = set(re.findall(r"\t(vmov\w+) +(?=.*\().*%ymm", listing))
        self.assertIn("vmovdqu", moves)
        self.assertFalse(moves & {"vmovdqa", "vmovaps", "vmovapd"})
        for entry in json.loads((BUILD / "compile_commands.json").read_text()):
            if "-mavx" in entry["command"]:
                self.assertIn("-muse-unaligned-vector-move", entry["command"])
