"""The model's SystemVerilog package, and examples/rtl, under Verilator."""

import json
import os
import random
import resource
import subprocess

from harness import ROOT, bits_of
from system import BUILDS, PROGRAMS, SystemTest

BUILD = BUILDS / "gcc"
EXAMPLE = ROOT / "examples/rtl"
ENV = {
    "PKG_CONFIG_PATH": str(BUILD / "meson-uninstalled"),
    "LD_LIBRARY_PATH": ":".join(str(BUILD / part) for part in ["tools/dpi", "ref", "kernels"]),
}
QUICKLY = ["-MAKEFLAGS", "OBJCACHE=ccache OPT_FAST=-O0 OPT_GLOBAL=-O0"]

# +stage, +length, +step and +bit say which bit to invert, in the block of that length.
FAULT = """
  string bad_stage;
  int bad_length = 0, bad_step, bad_bit;
  initial if (!$value$plusargs("stage=%s", bad_stage) || !$value$plusargs("length=%d", bad_length)
              || !$value$plusargs("step=%d", bad_step) || !$value$plusargs("bit=%d", bad_bit)) ;
  function automatic logic [87:0] fault(string stage, logic [12:0] at);
    return stage == bad_stage && k == bad_length && at == bad_step ? 88'b1 << bad_bit : 0;
  endfunction
"""
PLANTS = {
    "  typedef logic signed [10:0] metric;": FAULT + "typedef logic signed [10:0] metric;",
    "alpha <= next_alpha;": 'alpha <= next_alpha ^ fault("alpha", step + 1);',
    "beta <= next_beta;\n          step <= step >": (
        'beta <= next_beta ^ fault("beta", step - 1); step <= step >'
    ),
    "given[1] - given[0];": 'given[1] - given[0] ^ fault("posterior", step);',
    "extrinsic = scaled > 63 ? 63 : scaled < -63 ? -63 : scaled[6:0];": (
        'extrinsic = (scaled > 63 ? 63 : scaled < -63 ? -63 : scaled) ^ fault("extrinsic", step);'
    ),
}


def without_core_files():
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


class Rtl(SystemTest):
    def build(self, decoder, *more):
        package = self.succeeds("pkg-config", "--variable=package", "softbit_dpi", env=ENV).strip()
        libraries = self.succeeds("pkg-config", "--libs", "softbit_dpi", env=ENV).strip()
        sources = [package, decoder, EXAMPLE / "testbench.sv", *more]
        self.succeeds(
            "verilator", "--binary", "-o", "run", *QUICKLY, *sources, "-LDFLAGS", libraries
        )

    def simulate(self, passes, **values):
        values = {"arithmetic": EXAMPLE / "arithmetic.json", **values}
        done = subprocess.run(
            [self.dir / "obj_dir/run", *(f"+{key}={value}" for key, value in values.items())],
            cwd=self.dir,
            env={**os.environ, **ENV},
            preexec_fn=without_core_files,  # $fatal aborts
            capture_output=True,
            text=True,
            timeout=300,
            check=False,
        )
        self.assertEqual(done.returncode == 0, passes, f"{values}: {done.stdout}{done.stderr}")
        return done.stdout

    def arithmetic(self, **changes):
        file = json.loads((EXAMPLE / "arithmetic.json").read_text())
        file["turbo"].update(changes)
        return self.write("other.json", json.dumps(file))

    def the_example_matches_its_arithmetic_and_no_other(self):
        self.build(EXAMPLE / "max_log_decoder.sv", "-Wall")
        self.assertRegex(self.simulate(True), r"\A1000 blocks, \d+ steps and \d+ words match")
        others = [
            ({"rounding": "half-up"}, "extrinsic is"),
            ({"rounding": "toward-zero"}, "extrinsic is"),
            ({"metrics": "saturating"}, "step 1: alpha["),
            ({"metric_bits": 12}, "alpha["),  # so the metrics do wrap
            ({"block_start": "known"}, "block 0, step 0: alpha[1]"),
            ({"warm_up": 15}, "step 31: beta["),
            ({"channel_bits": 5}, "a word beyond"),
            ({"colour": 1}, "colour"),
        ]
        for changes, words in others:
            self.assertIn(words, self.simulate(False, arithmetic=self.arithmetic(**changes)))
        self.assertIn("absent.json: No such file", self.simulate(False, arithmetic="absent.json"))

    def a_fault_of_one_bit_is_reported_at_its_step(self):
        source = (EXAMPLE / "max_log_decoder.sv").read_text()
        for old, new in PLANTS.items():
            self.assertEqual(source.count(old), 1, old)
            source = source.replace(old, new)
        self.build(self.write("faulty.sv", source), PROGRAMS / "whole_decoder.sv", "-Wno-fatal")
        self.simulate(True, blocks=10)
        draw = random.Random(1)
        for stage, width in [("alpha", 88), ("beta", 88), ("posterior", 11), ("extrinsic", 7)]:
            for bit in range(width):
                # A span's last beta comes from its warm-up, and the first alpha from nothing.
                block, step = draw.randrange(10), draw.choice([*range(1, 31), *range(32, 39)])
                said = self.simulate(False, stage=stage, length=40 + block, step=step, bit=bit)
                word = f"{stage}[{bit // 11}]" if width == 88 else stage
                self.assertIn(f"block {block}, step {step}: {word} is", said)

    def stage(self, name, values, kind, size=0, rows=0, passes=True):
        file = json.loads((EXAMPLE / "arithmetic.json").read_text())
        file["ldpc"] = {"step": 0.25, "channel_bits": 6, "posterior_bits": 8, "message_bits": 6}
        file["demapper"] = {"step": 0.25, "llr_bits": 6, "symbol_step": 2**-6, "symbol_bits": 8}
        said = self.simulate(
            passes,
            arithmetic=self.write("all.json", json.dumps(file)),
            input=self.write("input", " ".join(map(str, values))),
            kind=kind,
            size=size,
            rows=rows,
            read=name,
        )
        return [int(word) for word in said.splitlines()[0].split()] if passes else said

    def whole_decoders_correct_errors(self):
        draw = random.Random(2)
        codes = [
            (["lte", 40], 40, "turbo-encode --k 40"),
            (["ccsds-1/4", 1784], 1784, "turbo-encode --code ccsds --rate 1/4 --k 1784"),
            (["ldpc-2", 8, 20], 80, "ldpc-encode --graph 2 --lifting 8 --rows 20"),
        ]
        for code, k, encode in codes:
            sent = draw.randbytes(k // 8)
            self.softbit(
                *encode.split(), self.write("sent", sent), "-o", "c", "--output-bits=unpacked"
            )
            signs = [1 - 2 * bit for bit in self.read("c")]
            llrs = [-sign if i % 19 == 0 else 2 * sign for i, sign in enumerate(signs)]
            self.assertEqual(self.stage("bits", llrs, *code), bits_of(sent))

    def the_demapper_gives_its_words(self):
        """QPSK's LLR is 2 sqrt(2) y / variance, here in quarters of a nat up to 31."""
        self.assertEqual(self.stage("llr", [0.5, -0.25, 1.5, 0], "qpsk"), [11, -6, 31, 0])

    def misuse_is_named(self):
        misuses = {
            "found 3 LLRs, expected 132": ["bits", [1] * 3, "lte", 40],
            "lte of size 41": ["bits", [1], "lte", 41],
            "found 'gsm'": ["bits", [1], "gsm"],
            "only an LDPC code": ["bits", [1], "lte", 40, 5],
            "'gamma'": ["gamma", [1] * 132, "lte", 40],
            "takes symbols": ["bits", [1], "qpsk"],
            "found 3 values": ["llr", [1] * 3, "qpsk"],
        }
        for words, arguments in misuses.items():
            self.assertIn(words, self.stage(*arguments, passes=False))

    def test_in_turn(self):
        """In one folder, so that ccache compiles Verilator's own library once."""
        for part in [
            self.the_example_matches_its_arithmetic_and_no_other,
            self.a_fault_of_one_bit_is_reported_at_its_step,
            self.whole_decoders_correct_errors,
            self.the_demapper_gives_its_words,
            self.misuse_is_named,
        ]:
            with self.subTest(part.__name__):
                part()
