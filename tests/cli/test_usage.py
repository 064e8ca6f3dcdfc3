import os
import re

from harness import CliTest, isas


class Usage(CliTest):
    def help(self, *words):
        return self.softbit(*words, "--help").stdout.decode()

    def commands(self, *parent):
        listed = re.search(r"own --help:\n(.*?)\n\n", self.help(*parent), re.DOTALL)
        for name in re.findall(r"^  (\S+)", listed[1], re.MULTILINE) if listed else []:
            yield (*parent, name)
            yield from self.commands(*parent, name)

    def test_every_command_has_help_with_an_example(self):
        commands = list(self.commands())
        self.assertIn(("cpu",), commands)
        for words in commands:
            title = " ".join(["softbit", *words])
            text = self.help(*words)
            self.assertTrue(text.startswith(f"Usage: {title}"), text)
            self.assertIn(title, text.partition("\nExample:\n")[2])

    def test_help_is_also_a_word_and_wins_over_bad_options(self):
        self.assertEqual(self.softbit("help", "conform").stdout.decode(), self.help("conform"))
        self.assertEqual(self.help("conform", "--seed", "x"), self.help("conform"))
        self.assertIn("(default 1)", self.help("conform", "--seed", "5"))

    def test_version(self):
        self.assertRegex(self.softbit("--version").stdout, rb"\Asoftbit \d+\.\d+\.\d+\n\Z")

    def test_cpu(self):
        report = self.json("cpu")
        self.assertEqual(report["default"], report["isas"][-1])
        self.assertIn(f"default: {report['default']}", self.softbit("CPU").stdout.decode())

    def test_bad_usage_names_the_cause(self):
        self.refused(saying=["COMMAND is missing", "conform"])
        self.refused("comform", saying=["'comform'", "conform"])
        self.refused("cpu", "extra", saying="'extra'")
        self.refused("cpu", "--fast", saying=["--fast", "unknown option"])
        self.refused("cpu", "--json=yes", saying=["--json", "no value"])
        self.refused("cpu", "--", "--json", saying="too many")
        self.refused("conform", "--seed", saying=["--seed", "found nothing"])
        self.refused("conform", "--seed", "--json", saying=["--seed", "found nothing"])
        self.refused("conform", "--isa", "sse\n2", saying=["'sse?2'", "avx512, neon or helium"])

    def test_an_error_is_utf_8_whatever_it_quotes(self):
        for typed, shown in [
            ("é€𝄞".encode(), "é€𝄞"),
            (b"\xf3\x045\xbf", "??5?"),
            (b"\xc0\x80\xed\xa0\x80\xf4\x90\x80\x80", "?" * 9),
            (b"a\xe2\x88", "a??"),
        ]:
            done = self.softbit("conform", "--isa", os.fsdecode(typed), status=2)
            self.assertIn(f"'{shown}'", done.stderr.decode())

    def test_every_command_that_runs_kernels_takes_threads(self):
        for words in self.commands():
            text = self.help(*words)
            self.assertEqual(text.count("\n  --threads N"), text.count("\n  --isa NAME"), words)
        self.softbit("conform", "--list", "--threads", 2)
        self.refused("conform", "--threads", 0, saying=["--threads", "'0'"])

    def test_whole_numbers(self):
        for seed in ["0", "010", "0x1F", "1e6", str(2**64 - 1)]:
            self.softbit("conform", "--list", f"--seed={seed}")
        for seed in ["-1", "1.5", "12x", " 1", "0x", "nan", "1e30", str(2**64)]:
            self.refused("conform", "--seed", seed, saying=["--seed", f"'{seed}'", "whole number"])

    def test_an_instruction_set_that_cannot_run_is_refused(self):
        absent = "avx2" if "neon" in isas() else "neon"
        self.refused("conform", "--isa", absent.upper(), saying=[absent, *isas()])

    def test_a_full_standard_output_is_an_error(self):
        with open("/dev/full", "wb") as full:
            self.refused("cpu", stdout=full, saying=["standard output", "No space"])
            self.refused("--help", stdout=full, saying="standard output")
