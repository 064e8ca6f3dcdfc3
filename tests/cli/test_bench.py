from harness import CliTest, isas


class Bench(CliTest):
    def results(self, *args):
        return self.json("bench", *args, "--seconds", 0)["results"]

    def test_every_case_runs(self):
        results = self.results("--isa", "auto")
        names = [f"{result['kernel']}/{result['case']}" for result in results]
        self.assertEqual(names, self.json("bench", "--list")["cases"])
        self.assertEqual(len(names), len(set(names)))
        for result in results:
            self.assertGreater(result["items_per_second"], 0, result)

    def test_the_columns_are_the_reference_and_each_instruction_set(self):
        def columns(*args):
            return [result["isa"] for result in self.results(*args)]

        self.assertEqual(columns("llr-float/quantise"), ["ref", *isas()])
        self.assertEqual(columns("llr-int8/widen"), isas())
        self.assertEqual(columns("llr-float/quantise", "--engine", "fixed"), isas())
        self.assertEqual(columns("llr-float/quantise", "--engine", "ref"), ["ref"])
        self.assertEqual(columns("llr-float/quantise", "--isa", isas()[0]), isas()[:1])

    def test_conv_times_the_decoder(self):
        kernels = [result["kernel"] for result in self.results("conv", "--isa", "auto")]
        self.assertIn("conv-decode", kernels)

    def test_the_table(self):
        table = self.softbit("bench", "LLR_int8", "--seconds", 0).stdout.decode().splitlines()
        self.assertEqual(table[0].split()[-len(isas()) :], isas())
        self.assertRegex(table[1], r"\Allr-int8/widen +-( +[\d.]+)+  LLRs\Z")

    def test_bad_usage(self):
        self.refused("bench", "nonesuch", saying=["'nonesuch'", "--list"])
        self.refused("bench", "--seconds", "-1", saying=["--seconds", "0 to 60"])
        self.refused("bench", "--seconds", "nan", saying="'nan'")
