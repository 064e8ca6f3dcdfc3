"""A user's shared library, in conform and in bench."""

import os
import subprocess

from harness import ROOT, SOFTBIT, CliTest, isas

EXAMPLE = (ROOT / "examples/own_kernels.c").read_text()
WIDEN = "llr[i] = (softbit_llr)narrow[i];"
# An object that holds nothing, and a decoder that calls every bit 0.
LAZY_INIT = """#include <softbit/lte_turbo.h>
#include <string.h>
softbit_status softbit_lte_turbo_decoder_init(softbit_lte_turbo_decoder **decoder, void *memory,
        size_t bytes, const softbit_lte_turbo_decoder_config *config) {
    *decoder = memset(memory, 0, bytes);
    return SOFTBIT_OK;
}
"""
LAZY_DECODE = """
softbit_status softbit_lte_turbo_decode(softbit_lte_turbo_decoder *decoder, uint8_t *bits,
        softbit_llr *soft, softbit_turbo_result *result, const softbit_llr *llr, size_t k,
        const softbit_turbo_options *options) {
    memset(bits, 0, k / 8);
    return *(char *)decoder ? SOFTBIT_ERR_RANGE : SOFTBIT_OK;
}
"""


class OwnKernels(CliTest):
    def library(self, source, name="own.so", *flags):
        command = ["cc", "-shared", "-fPIC", f"-I{ROOT}/include", self.write("own.c", source)]
        subprocess.run([*command, *flags, "-o", name], cwd=self.dir, check=True)
        return ["--library", name]

    def changed(self, old, new):
        self.assertIn(old, EXAMPLE)
        return self.library(EXAMPLE.replace(old, new))

    def only_failure(self, kernel, library):
        report = self.json("conform", kernel, *library, status=1)
        (failed,) = [check for check in report["checks"] if not check["ok"]]
        self.assertEqual((failed["kernel"], failed["isa"]), (kernel, "library"))
        return failed

    def test_the_example_is_checked_beside_the_built_in_kernels(self):
        library = self.library(EXAMPLE)
        checks = self.json("conform", "llr", *library)["checks"]
        self.assertEqual([check["isa"] for check in checks], [*isas(), "library"])
        self.assertEqual({check["kernel"] for check in checks}, {"llr-int8"})
        self.assertEqual(checks[-1]["functions"], ["softbit_llr_from_int8"])
        alone = os.environ.get("SOFTBIT_CONFORM", SOFTBIT.with_name("softbit-conform"))
        printed = subprocess.check_output([alone, "crc", *library], cwd=self.dir, text=True)
        self.assertRegex(printed, r"crc +library .* ok \(softbit_crc\)\n")

    def test_a_kernel_that_is_off_by_one_fails_by_name(self):
        library = self.changed(WIDEN, "llr[i] = narrow[i] + (narrow[i] == -128);")
        failed = self.only_failure("llr-int8", library)
        self.assertEqual((failed["max_error"], failed["functions"]), (1, ["softbit_llr_from_int8"]))
        self.only_failure("crc", self.changed("*crc = state;", "*crc = state + (count == 7);"))

    def test_a_kernel_that_strays_past_its_buffer_fails_by_name(self):
        library = self.changed(WIDEN, f"{WIDEN} llr[count] = 0;")
        self.assertIn("outside a buffer", self.only_failure("llr-int8", library)["failure"])
        table = self.softbit("conform", "llr-int8", *library, status=1).stdout.decode()
        self.assertRegex(table, r"llr-int8 +library .* FAILED \(softbit_llr_from_int8\): .*buffer")

    def test_it_is_timed_in_the_cases_that_call_it(self):
        report = self.json("bench", "llr-", "--seconds=0", "--latency", *self.library(EXAMPLE))
        timed = [(result["kernel"], result["isa"]) for result in report["results"]]
        self.assertEqual(timed, [("llr-int8", isa) for isa in [*isas(), "library"]])
        refusing = self.changed(WIDEN, "return SOFTBIT_ERR_NAN;")
        self.refused("bench", "llr-int8", *refusing, saying="NaN")

    def test_an_object_of_its_own_goes_only_to_its_own_functions(self):
        case = "lte-turbo-decode/k40"
        library = self.library(LAZY_INIT + LAZY_DECODE)
        self.assertEqual(self.json("bench", case, *library)["results"][-1]["isa"], "library")
        self.only_failure("lte-turbo-decode-logmap", library)
        done = self.softbit(
            "conform", "lte-turbo-decode-logmap", *self.library(LAZY_INIT), status=2
        )
        self.assertIn(
            b"softbit_lte_turbo_decoder_init, but not softbit_lte_turbo_decode", done.stderr
        )

    def test_a_library_with_nothing_to_check_is_refused(self):
        library = self.library(EXAMPLE, "libinner.so")
        for command in ["conform", "bench"]:
            self.refused(command, "llr-float", *library, saying=["libinner.so", "softbit_crc"])
            self.refused(command, "--library", "absent.so", saying=["absent.so", "No such file"])
            self.refused(command, "--library", "own.c", saying="cannot be loaded")
        caller = "int softbit_crc(void);\nint other(void) { return softbit_crc(); }\n"
        outer = self.library(caller, "outer.so", "-L.", "-linner", f"-Wl,-rpath,{self.dir}")
        self.refused("conform", *outer, saying="none of softbit's functions")
