"""The release program, on emulated CPUs that lack what it was built for."""

import random
import re
import subprocess
from unittest import mock

import harness
from harness import ROOT, CliTest

# An extension's names, where they are not that of its macro.
QEMU_NAMES = {"SSE3": "pni", "SSE4_1": "sse4.1", "SSE4_2": "sse4.2", "PCLMUL": "pclmulqdq"}
CPUID_NAMES = {"CRC32": "SSE4_2"}  # one instruction of it, which the compilers list apart


def extensions(isa):
    """What GCC or Clang may use with the instruction set's flags, beyond plain x86-64."""

    def macros(*command):
        text = subprocess.check_output([*command, "-dM", "-E", "-xc", "/dev/null"], text=True)
        return set(re.findall(r"#define __([A-Z\d_]+)__ 1\n", text))

    rows = subprocess.check_output([ROOT / "tools/sources", "--isas"], text=True).splitlines()
    (flags,) = (row.split(":")[2].split() for row in rows if row.startswith(f"{isa}:"))
    found = {name for cc in ["gcc", "clang"] for name in macros(cc, *flags) - macros(cc)}
    return sorted({CPUID_NAMES.get(name, name) for name in found})


class OnCpu(CliTest):
    def emulate(self, cpu):
        # glibc's own string functions assume SSSE3 with SSE4.2, and under QEMU BMI1 with AVX2.
        script = "#!/bin/sh\nexport GLIBC_TUNABLES=glibc.cpu.hwcaps=-SSE4_2,-AVX2\n"
        script += f'exec qemu-x86_64 -cpu {cpu} "{harness.SOFTBIT}" "$@"\n'
        wrapper = self.dir / self.write("emulated", script)
        wrapper.chmod(0o755)
        return mock.patch.object(harness, "SOFTBIT", wrapper)

    def decodes(self, cpu, isas, lacks):
        payload = random.Random(1).randbytes(1000)
        signal = ["--modulation", "16qam", "--symbols", 4000, "--snr-db", 9]
        self.softbit("encode", self.write("sent.tb", payload), "-o", "noisy", *signal)
        decode = ["decode", "noisy.sigmf-meta", "-o", "received.tb"]
        with self.emulate(cpu):
            self.assertEqual(self.json("cpu"), {"isas": isas, "default": isas[-1]})
            self.refused(*decode, "--isa", lacks, saying=lacks)
            self.assertEqual(self.json(*decode)["isa"], isas[-1])
        self.assertEqual(self.read("received.tb"), payload)

    def test_sse2_alone(self):
        self.decodes("qemu64", ["portable"], lacks="avx2")

    def test_avx_without_avx2(self):
        self.decodes("max,-avx2", ["portable"], lacks="avx2")

    def test_avx2_without_avx512(self):
        self.decodes("max,-avx512f", ["portable", "avx2"], lacks="avx512")

    def test_each_extension_that_the_compiler_may_use_is_needed(self):
        self.assertLess({"AVX2", "POPCNT"}, set(extensions("avx2")))
        for name in [*extensions("avx2"), "BMI1"]:
            with self.subTest(name):
                self.decodes(f"max,-{QEMU_NAMES.get(name, name.lower())}", ["portable"], "avx2")

    def test_those_of_avx512_are_named_too(self):
        """QEMU has no AVX-512 to take anything from, so this reads the masks instead."""
        command = ["cc", "-E", "-P", "-DSOFTBIT_WITH_AVX512", "-I", self.dir]
        self.write("cpuid.h", "")
        command += ["-I", ROOT / "include", "-I", ROOT / "kernels", ROOT / "kernels/simd/cpu.c"]
        checked = re.findall(r"\bbit_(\w+)", subprocess.check_output(command, text=True))
        self.assertLessEqual({"AVX512F", *extensions("avx512")}, set(checked))
