import json
import os
import subprocess

from harness import SOFTBIT, CliTest, isas


class Conform(CliTest):
    def test_a_kernel_is_checked_on_every_instruction_set(self):
        report = self.json("conform", "LLR_float")
        self.assertEqual((report["passed"], report["failed"]), (len(isas()), 0))
        self.assertEqual([check["isa"] for check in report["checks"]], isas())
        for check in report["checks"]:
            self.assertEqual(check["kernel"], "llr-float")
            self.assertGreater(check["cases"], 0)
            self.assertLessEqual(check["max_error"], check["tolerance"])
            self.assertIs(check["ok"], True)

    def test_a_part_of_a_name_picks_several(self):
        kernels = self.json("conform", "llr", "--list")["kernels"]
        self.assertLessEqual({"llr-int8", "llr-float"}, set(kernels))
        self.assertNotIn("vector-layer", kernels)

    def test_one_instruction_set_as_a_table(self):
        table = self.softbit("conform", "llr-int8", "--isa", isas()[0], "--seed", 9).stdout
        self.assertRegex(table.decode(), rf"llr-int8 +{isas()[0]} .* ok\n1 passed, 0 failed\n\Z")

    def test_an_unknown_kernel_is_refused(self):
        self.refused("conform", "nonesuch", saying=["'nonesuch'", "--list"])

    def test_the_stand_alone_program_agrees(self):
        alone = os.environ.get("SOFTBIT_CONFORM", SOFTBIT.with_name("softbit-conform"))
        printed = subprocess.check_output([alone, "llr-int8", "--json"])
        self.assertEqual(json.loads(printed), self.json("conform", "llr-int8"))
