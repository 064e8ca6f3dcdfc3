"""The measuring scripts, on stand-ins whose figures are known. Nothing here depends on a speed."""

import json
import subprocess
import sys

from harness import ROOT, SOFTBIT
from stack import CallGraph
from system import SystemTest
from targets import Image

BENCH = ROOT / "bench"


def result(isa, rate):
    return {"kernel": "crc", "case": "40", "isa": isa, "items_per_second": rate, "unit": "bits"}


class Speed(SystemTest):
    def stand_in(self, name, answer):
        path = self.dir / self.write(name, f"#!/bin/sh\necho '{json.dumps(answer)}'\n")
        path.chmod(0o755)
        return path

    def compare(self, new_rate):
        old, new = (
            self.stand_in(name, {"cases": ["crc/40"], "results": [result("avx2", rate)]})
            for name, rate in [("old", 100), ("new", new_rate)]
        )
        command = [sys.executable, BENCH / "compare-builds", old, new]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    def test_a_regression_is_reported(self):
        done = self.compare(90)
        self.assertRegex(done.stdout, r"crc/40 +avx2 +0\.900  REGRESSION")
        self.assertEqual(done.returncode, 1)

    def test_noise_and_gains_are_not(self):
        self.assertEqual([self.compare(rate).returncode for rate in [97, 150]], [0, 0])

    def test_the_table_replaces_only_its_part_of_a_page(self):
        self.write("r.json", json.dumps({"results": [result("ref", 2e6), result("avx2", 1234e6)]}))
        self.write("page.md", "Before\n<!-- throughput -->\nstale\n<!-- /throughput -->\nAfter\n")
        options = ["--softbit", SOFTBIT, "--results", "r.json", "--page", "page.md"]
        self.succeeds(BENCH / "table", *options)
        page = self.read("page.md").decode()
        self.assertRegex(page, r"(?s)\ABefore\n.*\nAfter\n\Z")
        self.assertIn("| crc | 40 | bits | 2.00 | 1,230 | 617 |", page)
        self.assertNotIn("stale", page)

    def test_whole_commands_are_timed(self):
        report = self.succeeds(BENCH / "commands", "--softbit", SOFTBIT, "--runs", 1)
        self.assertRegex(report, r"\nturbo-decode +[\d.]+ +[\d.]+\n")


class Stack(SystemTest):
    def graph(self, source):
        self.write("a.c", source)
        self.succeeds("gcc", "-O0", "-fcallgraph-info=su", "-c", self.dir / "a.c")
        return CallGraph(self.dir)

    def test_a_call_through_a_table_counts(self):
        graph = self.graph(
            """static void deep(void) { volatile char frame[3000]; frame[0] = 1; }
            static void wide(void) { volatile char frame[9000]; frame[0] = 1; }
            struct { void (*deep)(void), (*other)(void); } table = {deep, wide};
            void named(void) { volatile char frame[1000]; table.deep(); }
            void unnamed(void) { table.other(); }
            """
        )
        image = Image(0, {("a", function.name) for function in graph.functions})
        self.assertAlmostEqual(graph.stack_bytes(["named"], image), 4000, delta=200)
        self.assertAlmostEqual(graph.stack_bytes(["unnamed"], image), 9000, delta=200)
        self.assertEqual(graph.unbounded(), [])

    def test_recursion_and_variable_frames_have_no_bound(self):
        graph = self.graph(
            """void odd(int n); void even(int n) { if (n) odd(n - 1); } void odd(int n) { even(n); }
            void grows(int n) { volatile char frame[n]; frame[0] = 1; }
            """
        )
        self.assertCountEqual(graph.unbounded(), ["a: even", "a: odd", "a: grows"])


class Objects(SystemTest):
    def test_each_rule_for_firmware_can_fail(self):
        source = """int puts(const char *); static int calls;
            int softbit_x_create(void) { return puts("") + calls++; } void helper(void) {}"""
        self.succeeds("cc", "-c", self.write("bad.c", source))
        self.succeeds("ar", "rcs", "bad.a", "bad.o")
        command = [sys.executable, ROOT / "tests/check_objects.py", self.dir / "bad.a"]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        self.assertEqual(done.stdout.count("not ok"), 4)
        faults = [f"bad.o: {name}" for name in [".bss", "puts", "softbit_x_create", "helper"]]
        self.assertEqual(done.stderr.splitlines(), faults)


class PlantedFaults(SystemTest):
    def test_each_still_has_its_place_in_the_kernels(self):
        self.succeeds(ROOT / "tools/plant-faults", "--find")
