"""The library on Cortex-M4, built without Meson."""

import re
import sys
import tempfile
from pathlib import Path

from harness import ROOT
from system import PROGRAMS, SystemTest

sys.path.append(str(ROOT / "bench"))
from stack import CallGraph
from targets import CORTEX_M4, TARGETS, Library

KIB = 1024
TARGET = TARGETS["cortex-m4"]
TURBO_DECODER = ["softbit_lte_turbo_decoder_init", "softbit_lte_turbo_decode"]


def board(flash, ram, stack):
    """The linker's options for a board that has just this much. It refuses what does not fit."""
    memory = {"flash": 0, "flash_size": flash, "ram_size": ram, "stack_size": stack}
    symbols = [f"-Wl,--defsym=__{name}={value}" for name, value in memory.items()]
    return ["--oslib=semihost", "--crt0=hosted", "-Wl,--gc-sections", *symbols]


class OnBoard(SystemTest):
    def boot(self, image):
        """Returns what it prints, which QEMU puts on standard error."""
        qemu = "qemu-system-arm -M mps2-an386 -nographic -monitor none -serial none -semihosting"
        return self.succeeds("sh", "-c", f'{qemu} -kernel "$0" 2>&1', image)


class FromSources(OnBoard):
    folder = library = graph = None

    def setUp(self):
        super().setUp()
        if FromSources.library is None:
            FromSources.folder = tempfile.TemporaryDirectory()
            FromSources.library = Library(TARGET, Path(self.folder.name))
            FromSources.graph = CallGraph(self.library.folder)

    def test_the_turbo_decoder_runs_in_32_kib_of_flash_and_32_of_ram(self):
        stack = self.graph.stack_bytes(TURBO_DECODER, self.library.link(TURBO_DECODER))
        self.assertLessEqual(stack, 4 * KIB)
        program = [PROGRAMS / "small_decoder.c", self.library.archive, "-o", self.dir / "image"]
        # The LLRs belong to the application: they lie in RAM beyond the decoder's.
        llr_bytes = 2 * (3 * 1024 + 12)
        TARGET.gcc(*program, *board(32 * KIB, 32 * KIB + llr_bytes, stack + 128))
        used = int(self.boot("image"))
        self.assertLessEqual(used, stack + 128, "the bound from the call graph is too low")
        self.assertGreater(used, stack / 2)

    def test_only_what_is_called_is_linked(self):
        def families(*functions):
            return {name.split("+")[0] for name, _ in self.library.link(functions).functions}

        self.assertEqual(families("softbit_crc"), {"crc"})
        self.assertEqual(families(*TURBO_DECODER), {"core", "crc", "simd", "spec", "turbo"})
        linked = {name for _, name in self.library.link(TURBO_DECODER).functions}
        self.assertFalse([name for name in linked if re.search("encode|status|batch", name)])

    def test_nothing_recurses_and_every_frame_is_bounded(self):
        self.assertTrue(self.graph.globals["softbit_lte_turbo_decode"].callees)
        self.assertEqual(self.graph.unbounded(), [])


class WithCmake(OnBoard):
    def test_the_example(self):
        settings = {
            "CMAKE_SYSTEM_NAME": "Generic",
            "CMAKE_C_COMPILER": TARGET.tool("gcc"),
            "CMAKE_C_FLAGS": CORTEX_M4,
            "CMAKE_BUILD_TYPE": "MinSizeRel",
            "CMAKE_EXE_LINKER_FLAGS": " ".join(board(128 * KIB, 256 * KIB, 16 * KIB)),
            "SOFTBIT_SIMDE_DIR": "/usr/include",
        }
        definitions = [f"-D{name}={value}" for name, value in settings.items()]
        self.succeeds("cmake", "-GNinja", "-S", ROOT / "examples/firmware", "-B", ".", *definitions)
        self.succeeds("ninja", "--quiet")
        self.assertIn("Decoded from static memory", self.boot("firmware"))
