import csv
import json
import os
import select
import subprocess

from harness import SOFTBIT, bits_of, isas, pack, pack_bits, unpack
from turbo_blocks import CRC24A, TurboTest


class Encode(TurboTest):
    def test_it_matches_the_public_vectors_in_both_layouts(self):
        for row in csv.DictReader(self.shared("lte/encoder.csv").read_text().splitlines()):
            streams = [bits_of(bytes.fromhex(row[d] + "0"))[:-4] for d in ["d0", "d1", "d2"]]
            layouts = {"sequential": streams, "interleaved": zip(*streams)}
            self.write("in.bits", bytes.fromhex(row["input"]) * 2)
            for layout, groups in layouts.items():
                expected = pack_bits([bit for group in groups for bit in group]) * 2
                for engine in ["fixed", "ref"]:
                    options = ["--k", row["K"], "--layout", layout, "--engine", engine]
                    report = self.json("turbo-encode", "in.bits", "-o", "out.bits", *options)
                    self.assertEqual(report["blocks"], 2)
                    self.assertEqual(self.read("out.bits"), expected, options)

    def test_a_part_of_a_block_is_refused(self):
        command = ["turbo-encode", self.write("in.bits", bytes(12)), "-o", "out", "--k", 40]
        self.refused(*command, saying=["in.bits", "truncated", "2 bytes", "expected 5"])


class Decode(TurboTest):
    def test_every_instruction_set_gives_the_same_soft_output(self):
        outputs = set()
        for isa in isas():
            report = self.json(*self.command("--isa", isa, "--iterations", 6, "--soft", "soft"))
            self.assertEqual((report["blocks"], report["isa"]), (self.BLOCKS, isa))
            self.assertEqual((report["mean_iterations"], report["stopped"]), (6, 0))
            self.assertGreater(report["seconds"], 0)
            self.assertEqual(self.read("out.bits"), self.bits)
            soft = unpack("h", self.read("soft"))
            self.assertEqual(pack_bits([int(llr < 0) for llr in soft]), self.bits)
            self.assertEqual(report["weakest_llr"], min(map(abs, soft)) / 8)
            outputs.add(self.read("soft"))
        self.assertEqual(len(outputs), 1)

    def test_each_engine_and_algorithm_decodes_in_its_own_way(self):
        outputs = set()
        for engine, isa in [("fixed", isas()[-1]), ("ref", "ref")]:
            for algorithm in ["maxlog", "scaled", "Log-MAP"]:
                options = ["--engine", engine, "--algorithm", algorithm, "--soft", "soft"]
                self.assertEqual(self.json(*self.command(*options))["isa"], isa)
                self.assertEqual(self.read("out.bits"), self.bits)
                outputs.add((engine, self.read("soft")))
        self.assertEqual(len(outputs), 6)

    def test_8_bit_metrics_decode_in_their_own_way_and_16_are_the_default(self):
        outputs = []
        for width in [[], ["--metric-bits", 16], ["--metric-bits", 8]]:
            self.softbit(*self.command(*width, "--soft", "soft"))
            self.assertEqual(self.read("out.bits"), self.bits)
            outputs.append(self.read("soft"))
        self.assertEqual(outputs[0], outputs[1])
        self.assertNotEqual(outputs[0], outputs[2])

    def test_what_has_no_8_bit_metrics_is_refused_by_name(self):
        for option, value in [("--algorithm", "logmap"), ("--engine", "ref")]:
            command = self.command("--metric-bits", 8, option, value)
            self.refused(*command, saying=["--metric-bits", f"{option} {value}"])
        self.refused(*self.command("--metric-bits", 12), saying=["--metric-bits", "8 or 16"])

    def test_single_has_soft_output_of_its_own_and_a_batch_does_not_depend_on_its_size(self):
        data = self.read("in.llr")

        def soft(data, *options):
            self.decoded(data, "--iterations", 1, "--soft", "soft", *options)
            return self.read("soft")

        self.assertEqual(soft(data * 9), soft(data) * 9)
        self.assertNotEqual(soft(data, "--single"), soft(data))
        self.assertEqual(self.decoded(data, "--single"), self.bits)

    def test_the_interleaved_layout(self):
        data = pack("h", self.transmit(self.bits, "--layout", "interleaved"))
        for engine in ["fixed", "ref"]:
            options = ["--layout=interleaved", "--engine", engine]
            self.assertEqual(self.decoded(data, *options), self.bits)
        self.assertNotEqual(self.decoded(data, status=1), self.bits)

    def test_each_stop_rule_ends_early(self):
        for rule in ["crc24b", "agreement", "CRC-24A"]:
            if rule == "CRC-24A":
                self.write("in.llr", pack("h", self.transmit(self.draw_blocks(5, CRC24A))))
            report = self.json(*self.command("--stop", rule, "--iterations", 16))
            self.assertEqual(report["stopped"], self.BLOCKS)
            self.assertLess(report["max_iterations"], 8)
            self.assertEqual(report.get("crc_ok"), None if rule == "agreement" else True)

    def test_a_block_that_fails_its_crc_is_named_and_the_rest_are_kept(self):
        self.llrs[2 * self.LENGTH : 3 * self.LENGTH] = [0] * self.LENGTH
        self.write("in.llr", pack("h", self.llrs))
        command = self.command("--stop", "crc24b", "--report", "blocks.jsonl", "--json")
        done = self.softbit(*command, status=1)
        self.assertIn(b"1 of 5 blocks failed crc24b, the first being block 2", done.stderr)
        report = json.loads(done.stdout)
        self.assertEqual((report["crc_ok"], report["crc_failures"]), (False, 1))
        self.assertEqual(self.read("out.bits"), self.bits[:26] + bytes(13) + self.bits[39:])
        lines = [json.loads(line) for line in self.read("blocks.jsonl").splitlines()]
        self.assertEqual([line["stopped"] for line in lines], [True, True, False, True, True])
        failed = {
            "stopped": False,
            "weakest_llr": 0,
            "quality": 0,
            "trusted": False,
            "crc_ok": False,
        }
        self.assertEqual(lines[2], {"block": 2, "iterations": 8, **failed})
        self.softbit(*self.command("--crc", "crc24b", "--drop-failed"), status=1)
        self.assertEqual(self.read("out.bits"), self.bits[:26] + self.bits[39:])

    def test_a_failed_crc_names_the_options_under_which_it_holds(self):
        triples = self.transmit(self.bits, "--layout", "interleaved")
        slips = {
            "--llr-sign positive-is-one": pack("b", [-llr for llr in self.llrs]),
            "--layout interleaved": pack("b", triples),
            "--format uint8": pack("B", [llr + 128 for llr in self.llrs]),
            "--format int16": pack("h", self.llrs),
            "--format uint8 --llr-sign positive-is-one --layout interleaved": pack(
                "B", [128 - llr for llr in triples]
            ),
        }
        for options, data in slips.items():
            for engine in ["fixed", "ref"]:
                given = ["--stop=crc24b", "--format=int8", "--engine", engine]
                done = self.softbit(*self.command(*given, source="-"), stdin=data, status=1)
                self.assertTrue(done.stderr.endswith(f"passes with {options}\n".encode()), done)
            self.assertEqual(self.decoded(data, *given, *options.split()), self.bits)

    def test_without_a_crc_offset_binary_is_named_too(self):
        data = pack("B", [llr + 128 for llr in self.llrs])
        done = self.softbit(*self.command("--format=int8", source="-"), stdin=data, status=1)
        self.assertTrue(done.stderr.endswith(b"it is one with --format uint8\n"), done)

    def test_floats_read_as_integers_are_refused_unless_that_was_stated(self):
        self.write("in.llr", pack("f", [llr / 7.3 for llr in self.llrs]))
        self.refused(*self.command(), saying="--format float32")
        self.assertIn(b"--format float32", self.softbit(*self.command("--format=int8")).stderr)

    def test_noise_gets_no_hint(self):
        noise = pack("h", [round(self.random.gauss(0, 30)) for _ in self.llrs])
        done = self.softbit(*self.command("--stop=crc24b", source="-"), stdin=noise, status=1)
        self.assertNotIn(b"passes with", done.stderr)

    def test_threads_keep_the_order(self):
        picks = [self.random.randrange(self.BLOCKS) for _ in range(1500)]
        data, size = self.read("in.llr"), 2 * self.LENGTH
        self.write("in.llr", b"".join(data[i * size : (i + 1) * size] for i in picks))
        expected = b"".join(self.bits[i * 13 : (i + 1) * 13] for i in picks)
        options = ["--threads", 4, "--stop", "crc24b"]
        self.assertEqual(self.json(*self.command(*options))["blocks"], len(picks))
        self.assertEqual(self.read("out.bits"), expected)
        self.assertEqual(self.decoded(self.read("in.llr"), *options), expected)

    def test_a_live_stream_gets_each_block_back_at_once(self):
        command = [SOFTBIT, *map(str, self.command(source="-", to="-"))]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
            os.write(process.stdin.fileno(), pack("h", self.llrs[: self.LENGTH]))
            self.assertTrue(select.select([process.stdout], [], [], 60)[0])
            self.assertEqual(os.read(process.stdout.fileno(), 100), self.bits[:13])

    def test_a_size_that_the_code_lacks_names_the_nearest(self):
        for k, words in [(1000, "992 and 1008"), (0, "smallest is 40"), (6145, "largest is 6144")]:
            self.refused(*self.command("--k", k), saying=["--k", str(k), words])

    def test_bad_options(self):
        self.refused("turbo-decode", "in.llr", "-o", "out", saying="--k K is missing")
        self.refused("turbo-decode", "in.llr", "--k", 40, saying="-o FILE is missing")
        self.refused("turbo-decode", "-o", "out", "--k", 40, saying="IN is missing")
        self.refused(*self.command("--iterations", 0), saying=["--iterations", "1 to 1000"])
        self.refused(*self.command("--k", 2**32 + 40), saying=["--k", str(2**32 + 40)])
        self.refused(*self.command("--code", "nonesuch"), saying=["--code", "'nonesuch'", "lte"])
