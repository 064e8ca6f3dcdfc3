"""The library on Cortex-M, built without Meson."""

import fnmatch
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from floating import HELPER, needing_floating_point
from harness import ROOT
from stack import CallGraph
from system import PROGRAMS, SystemTest
from targets import CORTEX_M4, TARGETS, Library, Target, object_name

KIB = 1024
TARGET = TARGETS["cortex-m4"]
CORTEX_M3 = Target(
    "Cortex-M3",
    "arm-none-eabi",
    "PORTABLE",
    "-Os -mcpu=cortex-m3 -mthumb --specs=picolibc.specs -idirafter /usr/include",
)
LTE_M = [ROOT / "examples/firmware" / name for name in ["lte_m.c", "radio_simulated.c"]]
TURBO_DECODER = ["softbit_lte_turbo_decoder_init", "softbit_lte_turbo_decode"]


def board(flash, ram, stack):
    """The linker's options for a board that has just this much. It refuses what does not fit."""
    memory = {"flash": 0, "flash_size": flash, "ram_size": ram, "stack_size": stack}
    symbols = [f"-Wl,--defsym=__{name}={value}" for name, value in memory.items()]
    # The script ignores the stack's size unless that comes before it.
    return ["--oslib=semihost", "--crt0=hosted", "-Wl,--gc-sections", *symbols, "-Tpicolibc.ld"]


EXAMPLE_BOARD = board(128 * KIB, 256 * KIB, 16 * KIB)


class RecipeLibrary(Library):
    """The objects that the recipe in docs/firmware.md makes, in a copy of the sources."""

    def __init__(self, folder):
        self.copy = folder / "copy"
        for name in ["include", "kernels", "tools"]:
            shutil.copytree(ROOT / name, self.copy / name)
        page = (ROOT / "docs/firmware.md").read_text()
        recipe = re.search(r"(?s)### From a list of sources\n[^#]*?```sh\n(.*?)```", page)[1]
        # This option changes no code: it writes a call graph beside each object.
        gcc = TARGET.tool("gcc")
        with_graphs = f'{gcc}() {{ command {gcc} -fcallgraph-info=su "$@"; }}\n'
        subprocess.run(["bash", "-ec", with_graphs + recipe], cwd=self.copy, check=True)
        super().__init__(TARGET, folder)

    def compile(self, source):
        made = self.copy / source
        kept = self.folder / f"{object_name(source)}.o"
        graph = made.with_suffix(".ci").read_text().replace('"kernels/', f'"{ROOT}/kernels/')
        kept.with_suffix(".ci").write_text(graph)
        return made.with_suffix(".o").rename(kept)


class OnBoard(SystemTest):
    def boot(self, image, machine="mps2-an386"):
        """Returns what it prints, which QEMU puts on standard error."""
        qemu = f"qemu-system-arm -M {machine} -nographic -monitor none -serial none -semihosting"
        return self.succeeds("sh", "-c", f'{qemu} -kernel "$0" 2>&1', image)


class FromSources(OnBoard):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.library = RecipeLibrary(Path(folder.name))
        cls.graph = CallGraph(cls.library.folder)

    def test_the_example(self):
        program = [ROOT / "examples/firmware/main.c", self.library.archive]
        TARGET.gcc(*program, *EXAMPLE_BOARD, "-o", self.dir / "image")
        self.assertIn("Decoded from static memory", self.boot("image"))

    def runs_within(self, sources, calls, flash, ram, own_stack):
        """The stack, which is part of the RAM, is the bound of the calls. Returns the output."""
        stack = self.graph.stack_bytes(calls, self.library.link(calls)) + own_stack
        meter = [PROGRAMS / "stack_meter.c", "-Wl,--wrap=main"]
        program = [*sources, *meter, self.library.archive, "-o", self.dir / "image"]
        TARGET.gcc(*program, *board(flash, ram, stack))
        output, _, used = self.boot("image").rpartition("\n")
        self.assertLess(int(used), stack - 32, "the bound from the call graph is too low")
        self.assertGreater(int(used), stack / 2)
        return output

    def test_the_turbo_decoder_runs_in_32_kib_of_flash_and_32_of_ram(self):
        # The LLRs belong to the application: they lie in RAM beyond the decoder's.
        ram = 32 * KIB + 2 * (3 * 1024 + 12)
        self.runs_within([PROGRAMS / "small_decoder.c"], TURBO_DECODER, 32 * KIB, ram, 128)

    def test_lte_m_runs_in_64_kib_of_flash_and_32_of_ram(self):
        calls = ["softbit_lte_decoder_init", "softbit_lte_decode_integer"]
        output = self.runs_within(LTE_M, calls, 64 * KIB, 32 * KIB, 256)
        self.assertEqual(output, "Decoded in 32 KiB of RAM")

    def test_lte_m_with_two_antennas_links_no_floating_point_on_cortex_m3(self):
        program = ["-DWITH_TWO_ANTENNAS", *LTE_M, *board(64 * KIB, 48 * KIB, 4 * KIB), "-o"]
        # Only the objects that the same program takes on Cortex-M4 are compiled again.
        taken = TARGET.gcc(*program, self.dir / "m4", self.library.archive, "-Wl,--trace,--trace")
        objects = set(re.findall(r"libsoftbit\.a\)(\S+)\.o", taken))
        self.assertEqual(
            {name for name in objects if name.startswith("mmse")},
            {"mmse+integer", "mmse+integer_detect.simd", "mmse+integer_solve.simd"},
        )
        objects.add("simd+compact.simd")  # the operations that a CPU without DSP calls
        library = Library(CORTEX_M3, self.dir / "m3", objects)

        def helpers(*options):
            CORTEX_M3.gcc(*program, self.dir / "image", *options, library.archive)
            names = self.succeeds(CORTEX_M3.tool("nm"), "-j", "image").split()
            return [name for name in names if HELPER.match(name)]

        self.assertIn("__aeabi_fmul", helpers("-Wl,-usoftbit_needs_of_symbols"))  # which has some
        self.assertEqual(helpers(), [])
        self.assertEqual(self.boot("image", "mps2-an385"), "Decoded in 32 KiB of RAM\n")

    def test_the_page_lists_exactly_the_functions_that_need_floating_point(self):
        page = (ROOT / "docs/firmware.md").read_text()
        section = re.search(r"(?s)### Floating point\n(.*?)\n#", page)[1]
        patterns = re.findall(r"`(\S+?)`", "".join(re.findall(r"(?m)^\|[^|]*", section)))
        interface = (ROOT / "tests/interface.txt").read_text()
        public = set(re.findall(r"(?m)^function (\w+):", interface)) & set(self.graph.globals)
        listed = {name: fnmatch.filter(public, f"softbit_{name}") for name in patterns}
        self.assertEqual([name for name in listed if not listed[name]], [])
        self.assertEqual(
            {name for names in listed.values() for name in names},
            needing_floating_point(self.library) & public,
        )

    def test_the_broadcast_channel_runs_in_12_kib_of_flash(self):
        program = [PROGRAMS / "broadcast_decoder.c", self.library.archive, "-o", self.dir / "image"]
        TARGET.gcc(*program, *board(12 * KIB, 12 * KIB, 3 * KIB))
        self.boot("image")

    def test_the_bound_follows_calls_into_the_tables_of_core(self):
        functions = self.graph.functions
        load = next(
            f for f in functions if (f.object, f.name) == ("turbo+lte+windowed.simd", "load")
        )
        reached = {
            (f.object, f.name)
            for pointer in load.pointers
            for f in self.graph.may_reach(load, pointer, functions)
        }
        self.assertIn(("core+levels.simd", "survey"), reached)
        self.assertIn(("core+byte_gain.simd", "byte_gain"), reached)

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


class Unoptimised(SystemTest):
    def test_the_turbo_decoder_has_small_frames(self):
        source = ROOT / "kernels/turbo/lte/windowed.simd.c"
        compile_it = ["-Werror=stack-usage=4096", "-c", source, "-o", self.dir / "windowed.o"]
        for cpu, isa in [("cortex-m4", "PORTABLE"), ("cortex-m55", "HELIUM")]:
            target = Target(cpu, TARGET.triple, isa, "-O0 " + CORTEX_M4.replace("cortex-m4", cpu))
            target.gcc(*target.source_flags(), *compile_it)


class WithCmake(OnBoard):
    def build_the_example(self, cpu, link, **more):
        settings = {
            "CMAKE_SYSTEM_NAME": "Generic",
            "CMAKE_C_COMPILER": TARGET.tool("gcc"),
            "CMAKE_C_FLAGS": cpu,
            "CMAKE_BUILD_TYPE": "MinSizeRel",
            "CMAKE_EXE_LINKER_FLAGS": " ".join(link),
            **more,
        }
        definitions = [f"-D{name}={value}" for name, value in settings.items()]
        self.succeeds("cmake", "-GNinja", "-S", ROOT / "examples/firmware", "-B", ".", *definitions)
        self.succeeds("ninja", "--quiet")
        self.assertIn("-DSOFTBIT_MAX_LANES=8", self.read("build.ninja").decode())

    def test_the_example(self):
        self.build_the_example(CORTEX_M4, EXAMPLE_BOARD, SOFTBIT_SIMDE_DIR="/usr/include")
        self.assertIn("Decoded from static memory", self.boot("firmware"))

    def test_a_cpu_with_only_integer_helium_gets_that(self):
        cpu = "-mcpu=cortex-m55+nomve.fp -mthumb -mfloat-abi=hard --specs=picolibc.specs"
        link = ["--oslib=semihost", "--crt0=semihost", f"-T{ROOT}/tools/cross/mps3-an547.ld"]
        self.build_the_example(cpu, link)
        symbols = self.succeeds(TARGET.tool("nm"), "firmware")
        self.assertIn("softbit_lte_windowed_kernels_helium", symbols)
        self.assertIn("Decoded from static memory", self.boot("firmware", "mps3-an547"))
