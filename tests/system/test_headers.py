import re

from harness import ROOT
from system import STRICT, SystemTest

INCLUDE = ROOT / "include"
HEADERS = sorted(path.relative_to(INCLUDE) for path in INCLUDE.rglob("*.h"))


class Headers(SystemTest):
    def each_compiles_alone(self, compiler, *flags):
        # Twice, to test its guard.
        sources = [
            self.write(f"{header.parent.name}_{header.stem}.c", f"#include <{header}>\n" * 2)
            for header in HEADERS
        ]
        warnings = [*STRICT, "-Wconversion", "-Wshadow", "-Wundef"]
        self.succeeds(compiler, *flags, *warnings, "-fsyntax-only", "-I", INCLUDE, *sources)

    def test_as_c(self):
        self.each_compiles_alone("cc", "-std=c11", "-Wstrict-prototypes")

    def test_as_cxx(self):
        self.each_compiles_alone("c++", "-x", "c++", "-std=c++11")

    def test_as_cxx_with_clang(self):
        self.each_compiles_alone("clang", "-x", "c++", "-std=c++20")

    def test_every_object_and_its_macros_are_in_the_memory_test(self):
        public = "".join(path.read_text() for path in INCLUDE.glob("softbit/*.h"))
        tested = (ROOT / "tests/memory.c").read_text()
        objects = set(re.findall(r"softbit_(\w+)_size\(\s*size_t", public))
        self.assertEqual(set(re.findall(r"(?m)^ +OBJECT\(\s*(\w+)", tested)), objects)
        not_objects = {"SOFTBIT_LTE_CODE_BYTES", "SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES"}
        macros = set(re.findall(r"#define (\w+_BYTES)\b", public)) - not_objects
        self.assertEqual(set(re.findall(r"SOFTBIT_\w+_BYTES\b", tested)), macros)

    def test_two_headers_include_all_the_others(self):
        source = "#include <softbit/softbit.h>\n#include <softbit/ref.h>\n"
        included = self.succeeds("cc", "-MM", "-I", INCLUDE, "-x", "c", "-", stdin=source).split()
        self.assertEqual([str(h) for h in HEADERS if str(INCLUDE / h) not in included], [])
