import re
import subprocess

from harness import ROOT
from system import BUILDS, SystemTest

INTERFACE = ROOT / "tools/interface"
HEADER = """
#include <stddef.h>
#include <stdint.h>
#define SOFTBIT_MOST (2 * 3)
typedef int16_t softbit_llr;
typedef enum softbit_kind { SOFTBIT_A, SOFTBIT_B } softbit_kind;
typedef struct softbit_config { uint32_t size; uint16_t k; } softbit_config;
typedef struct softbit_result { uint32_t count; uint32_t reserved[2]; } softbit_result;
int softbit_run(const softbit_config *config, size_t n);
"""


class Interface(SystemTest):
    def test_the_headers_match_the_record(self):
        self.succeeds(INTERFACE)

    def test_the_libraries_export_what_the_headers_declare_and_no_more(self):
        self.succeeds(INTERFACE, "--update", "--record", "now.txt")
        declared = re.findall(r"(?m)^(?:function|data) (\w+):", self.read("now.txt").decode())
        for library, is_ref in [("kernels/libsoftbit.so", False), ("ref/libsoftbit_ref.so", True)]:
            symbols = self.succeeds("nm", "-D", "--defined-only", BUILDS / "gcc" / library)
            self.assertCountEqual(
                [line.split()[-1] for line in symbols.splitlines()],
                [name for name in declared if name.startswith("softbit_ref_") == is_ref],
            )


class Changes(SystemTest):
    def verdict(self, old, new):
        self.assertIn(old, HEADER)
        command = [INTERFACE, "--include", self.dir, "--record", self.dir / "record.txt"]
        self.write("a.h", HEADER)
        self.succeeds(*command, "--update")
        self.write("a.h", HEADER.replace(old, new))
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 1 if done.stdout else 0, done.stderr)
        return done.stdout

    def test_a_parameter_may_be_renamed(self):
        self.assertEqual(self.verdict("size_t n", "size_t count"), "")

    def test_growth_only_has_to_be_recorded(self):
        for old, new in [
            ("SOFTBIT_B }", "SOFTBIT_B, SOFTBIT_C }"),
            ("uint16_t k;", "uint16_t k; uint32_t rv;"),
            ("uint32_t reserved[2];", "float snr; uint32_t reserved[1];"),
        ]:
            self.assertIn("has grown", self.verdict(old, new))

    def test_an_incompatible_change_is_named(self):
        for old, new, name in [
            ("2 * 3", "2 * 4", "SOFTBIT_MOST was 6, and is now 8"),
            ("int16_t softbit_llr", "int8_t softbit_llr", "softbit_llr was int16_t"),
            ("SOFTBIT_A,", "SOFTBIT_A, SOFTBIT_C,", "SOFTBIT_B was 1"),
            ("uint32_t size;", "uint32_t size, rv;", "softbit_config.k was uint16_t at 4"),
            ("uint16_t k;", "uint16_t k, rv;", "softbit_config.rv lies in padding"),
            ("reserved[2]", "reserved[3]", "softbit_result was 12 bytes"),
            ("size_t n", "uint32_t n", "softbit_run was"),
            ("softbit_run", "softbit_go", "softbit_run is gone"),
        ]:
            self.assertRegex(self.verdict(old, new), f"incompatible: .*{name}")
