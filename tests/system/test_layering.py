import json
import subprocess

from harness import ROOT
from system import SystemTest


def including(*headers):
    return "".join(f'#include "{header}"\n' for header in headers)


LAWFUL = {
    "kernels/simd/int16.h": "#ifdef SOFTBIT_TARGET_AVX2\n#endif\n",
    "kernels/simd/avx2/int16.h": "v16 part_of_its_topic;",
    "kernels/core/common.h": including("simd/int16.h"),
    "kernels/core/object.h": "",
    "kernels/spec/crc/table.h": including("core/common.h"),
    "kernels/crc/shared.h": including("spec/crc/table.h"),
    "kernels/crc/private.h": "",
    "kernels/crc/fold-inl.h": '#ifndef WIDTH\n#error "Define WIDTH"\n#endif\nchar x[WIDTH];',
    "kernels/qam/shared.h": "",
    "kernels/qam/map.h": including("crc/shared.h"),
    "kernels/qam/map.c": including("qam/map.h"),
    "kernels/lte/shared.h": including("qam/shared.h"),
    "kernels/receivers/doa/search.h": including("lte/shared.h"),
    "ref/crc/crc.c": including("spec/crc/table.h", "core/common.h"),
    "tools/base/common.h": including("core/common.h"),
    "tools/io/file.h": including("base/common.h", "simd/int16.h"),
    "tools/sim/run.h": including("io/file.h"),
    "tools/cli/main.c": including("sim/run.h"),
}


class Layering(SystemTest):
    def breaches(self, changes, unbuilt=None):
        """What the rule prints for the lawful tree with these files replaced or added."""
        root = self.dir / str(len(list(self.dir.iterdir())))
        files = {**LAWFUL, **changes}
        for name, text in files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text)
        built = [{"file": name} for name in files if name != unbuilt]
        (root / "compile_commands.json").write_text(json.dumps(built))
        headers = [name for name in files if name.startswith("kernels") and name.endswith(".h")]
        command = [ROOT / "tools/layering", ".", *headers]
        done = subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 1 if done.stderr else 0)
        return done.stderr

    def test_a_lawful_tree_passes(self):
        self.assertEqual(self.breaches({}), "")

    def test_an_include_against_the_direction(self):
        for source, header in [
            ("kernels/simd/cpu.c", "core/common.h"),
            ("kernels/core/a.c", "spec/crc/table.h"),
            ("kernels/spec/crc/a.c", "crc/shared.h"),
            ("kernels/qam/a.c", "lte/shared.h"),
            ("kernels/qam/a.c", "crc/private.h"),
            ("kernels/qam/a.c", "../crc/private.h"),
            ("kernels/qam/a.c", "simd/avx2/int16.h"),
            ("kernels/qam/a.c", "io/file.h"),
            ("kernels/receivers/rotated/a.c", "receivers/doa/search.h"),
            ("tools/io/a.c", "sim/run.h"),
            ("tools/bench/a.c", "sim/run.h"),
            ("tools/sim/a.c", "core/common.h"),
            ("tools/sim/a.c", "spec/crc/table.h"),
            ("ref/crc/a.c", "crc/shared.h"),
            ("ref/crc/a.c", "core/object.h"),
            ("ref/crc/a.c", "simd/int16.h"),
        ]:
            self.assertIn(f"{source}: may not include", self.breaches({source: including(header)}))

    def test_cycles_between_files_modules_and_folders(self):
        for changes in [
            {"tools/io/a.h": "io/a.simd.h", "tools/io/a.simd.h": "io/a.h"},
            {"tools/io/a.h": "io/file.h", "tools/io/file.c": "io/a.h"},
            {"kernels/crc/a.c": "qam/shared.h"},
        ]:
            found = self.breaches({name: including(header) for name, header in changes.items()})
            self.assertRegex(found, r"\Acycle: .*\n\Z")

    def test_an_instruction_set_outside_the_layer(self):
        for text in ["#ifdef SOFTBIT_TARGET_NEON", "_mm256_add_epi16(a, b)", "vaddq_s16(a, b)"]:
            self.assertIn("belongs in kernels/simd", self.breaches({"kernels/qam/map.c": text}))

    def test_a_header_that_needs_its_includer(self):
        for name, text in [
            ("kernels/qam/a.h", "size_t count;"),
            ("kernels/qam/a.h", "static inline int f(void) { return g(); }"),
            ("kernels/qam/a.h", '#error "Define WIDTH"'),
            ("kernels/qam/a-inl.h", "char x[WIDTH];"),
        ]:
            self.assertIn(f"{name}: does not compile alone", self.breaches({name: text}))

    def test_a_source_that_is_not_built(self):
        found = self.breaches({}, unbuilt="kernels/qam/map.c")
        self.assertEqual(found, "kernels/qam/map.c: is not in the Meson build\n")
