"""--arithmetic: the model of a user's hardware, in each command that takes it."""

import json
import math
import random
import shutil

from hardware_decoders import ldpc_stages, lte_stages, qam16_stages
from harness import ROOT, CliTest, pack, pack_bits, unpack

# A stored format: this file must be read for ever, and give the same vectors.
FIXTURE = ROOT / "tests/cli/arithmetic_v1.json"
STORED = json.loads(FIXTURE.read_text())
WORDS = {"step": 0.25, "channel_bits": 6, "extrinsic_bits": 7, "metric_bits": 11}
LAYERED = {"step": 0.25, "channel_bits": 6, "posterior_bits": 8, "message_bits": 6}
TURBO = [
    {**WORDS, "scales": [0.75], "rounding": "floor", "window": 16, "warm_up": 5},
    STORED["turbo"],
    # Too narrow, so that its metrics overflow.
    {"step": 0.3, "channel_bits": 5, "extrinsic_bits": 6, "metric_bits": 7}
    | {"sign": "positive-is-one", "tie": 1, "channel_rounding": "toward-zero"}
    | {"correction": [3, 2, 2, 1, 1], "rounding": "half-even", "scales": [0.5, 1]}
    | {"window": 12, "alpha_edge": "previous", "beta_edge": "previous", "start_cost": 20},
    {"step": 0.5, "channel_bits": 4, "extrinsic_bits": 5, "metric_bits": 6}
    | {"metrics": "saturating", "normalise": "state-0", "correction": [9, 5, 0, 1]}
    | {"sign": "positive-is-one", "channel_min": -8, "channel_rounding": "half-away"}
    | {"block_start": "equal", "scales": [0.7], "rounding": "toward-zero", "span": 7},
    {**WORDS, "metric_bits": 8, "metrics": "saturating", "block_end": "equal", "warm_up": 50},
    {"step": 0.001, "channel_bits": 14, "extrinsic_bits": 15, "metric_bits": 16, "scales": [0.1]},
]
LDPC = [
    {**LAYERED, "offset": 1},
    STORED["ldpc"],
    {**LAYERED, "posterior_bits": 6, "sign": "positive-is-one", "tie": 1, "factor": 0.8},
]
TABLE = [[0, 3, -1, 7, 1, 0, -1], [5, -1, 9, 2, 0, 0, 0], [11, 6, 4, -1, 1, -1, 0]]
INPUTS = [["--blocks", 2, "--snr", -3], ["--directed", "saturation"], ["--directed", "ties"]]


class HardwareTest(CliTest):
    def file(self, **sections):
        keys = {"format": "softbit-arithmetic", "version": 1, **sections}
        return ["--arithmetic", self.write("hardware.json", json.dumps(keys))]

    def vectors(self, *args):
        """The manifest, and each array by block. Words are read from their hex files."""
        manifest = self.json("vectors", *args, "-o", "golden")
        arrays = {}
        for array in manifest["arrays"]:
            name, top = array["name"], 2 ** (array.get("bits", 2) - 1)
            if array["type"] == "float32":
                values = unpack("f", self.read(f"golden/{name}.bin"))
            else:
                words = [int(word, 16) for word in self.read(f"golden/{name}.hex").split()]
                self.assertLess(max(words), 2 * top)
                values = [word - 2 * top * (word >= top) for word in words]
            size = len(values) // manifest["blocks"]
            arrays[name] = [values[i : i + size] for i in range(0, len(values), size)]
        return manifest, arrays

    def expect_stages(self, arrays, block, stages):
        for name, words in stages.items():
            wrong = [
                i for i, pair in enumerate(zip(arrays[name][block], words)) if len({*pair}) > 1
            ]
            self.assertEqual((wrong[:1], len(arrays[name][block])), ([], len(words)), (name, block))

    def noisy(self, count, seed=1):
        noise = random.Random(seed)
        return [round(noise.gauss(10, 12)) for _ in range(count)]


class FromTheDocs(HardwareTest):
    def test_turbo_decoders(self):
        for keys in TURBO:
            for inputs in INPUTS:
                with self.subTest(keys=keys, inputs=inputs):
                    options = ["--k", 40, "--iterations", 2, *self.file(turbo=keys), *inputs]
                    _, arrays = self.vectors("lte-turbo-decode", *options)
                    for block, llrs in enumerate(arrays["llr"]):
                        self.expect_stages(arrays, block, lte_stages(keys, llrs, (3, 10), 2))

    def test_ldpc_decoders(self):
        self.write("table.txt", "".join(" ".join(map(str, row)) + "\n" for row in TABLE))
        code = ["--table", "table.txt", "--lifting", 12, "--punctured", 1, "--fillers", 5]
        for keys in LDPC:
            for inputs in INPUTS:
                with self.subTest(keys=keys, inputs=inputs):
                    options = [*code, "--iterations", 4, *self.file(ldpc=keys), *inputs]
                    _, arrays = self.vectors("ldpc-decode", *options)
                    for block, llrs in enumerate(arrays["llr"]):
                        stages = ldpc_stages(keys, llrs, TABLE, 12, 1, 5, 4)
                        self.expect_stages(arrays, block, stages)

    def test_a_demapper(self):
        noise, keys = random.Random(1), STORED["demapper"]
        self.write("in.cf32", pack("f", [noise.gauss(0, 1) for _ in range(400)]))
        parts = unpack("f", self.read("in.cf32"))
        common = ["--modulation", "16qam", "--arithmetic", FIXTURE]
        _, arrays = self.vectors("demap", "--input", "in.cf32", "--count", 200, "--snr", 0, *common)
        stages = qam16_stages(keys, parts, 1)
        self.expect_stages(arrays, 0, stages)
        self.softbit("demap", "in.cf32", "-o", "out", "--noise-variance", 1, *common)
        self.assertEqual(unpack("h", self.read("out")), [-word for word in stages["llr"]])

    def test_pi2bpsk_is_rounded_before_it_is_turned(self):
        noise = random.Random(1)
        self.write("in.cf32", pack("f", [noise.gauss(0, 1) for _ in range(20002)]))
        parts = [min(max(math.floor(8 * v), -16), 15) for v in unpack("f", self.read("in.cf32"))]
        keys = {"step": 0.125, "llr_bits": 8, "symbol_step": 0.125, "symbol_bits": 5}
        keys |= {"symbol_min": -16, "symbol_rounding": "floor"}
        options = ["--modulation", "pi2bpsk", "--noise-variance", 1, *self.file(demapper=keys)]
        self.softbit("demap", "in.cf32", "-o", "out", *options)
        sums = [parts[i + 1] + parts[i] * (-1 if i % 4 else 1) for i in range(0, len(parts), 2)]
        self.assertEqual(self.read("out"), pack("h", [round(8**0.5 * v) for v in sums]))


class OneFileEverywhere(HardwareTest):
    def test_floats_keep_their_scale(self):
        ldpc = ["--graph", 2, "--lifting", 6, "--rows", 8]
        for kernel, command, code in [
            ("lte-turbo-decode", "turbo-decode", ["--k", 48]),
            ("ldpc-decode", "ldpc-decode", ldpc),
        ]:
            for snr in [-25, 35]:
                options = [*code, "--iterations", 2, *self.file(turbo=WORDS, ldpc=LAYERED)]
                _, want = self.vectors(kernel, *options, "--snr", snr)
                self.softbit(command, "golden/llr.npy", "-o", "out", "--soft", "soft", *options)
                eighths = [2 * word for word in want["soft"][0]]
                self.assertEqual(unpack("h", self.read("soft"))[: len(eighths)], eighths)

    def test_soft_words_are_neither_clipped_nor_rounded(self):
        self.write("in.llr", pack("b", [31, 23, 17] * 44))
        for keys in [WORDS, {"preset": "lte", "step": 0.05}]:
            options = ["--k", 40, "--format", "int8", "--words", *self.file(turbo=keys)]
            _, want = self.vectors("lte-turbo-decode", "--input", "in.llr", *options)
            self.softbit("turbo-decode", "in.llr", "-o", "out", "--soft", "soft", *options)
            self.assertGreater(max(want["soft"][0]), 127)
            self.assertEqual(unpack("h", self.read("soft")), want["soft"][0])

    def test_words_have_the_range_of_twos_complement(self):
        for sign in ["positive-is-zero", "positive-is-one"]:
            file = self.file(turbo=WORDS | {"sign": sign, "channel_min": -32})
            given = ["lte-turbo-decode", "--k", 40, "--input", "in.llr", "--words", *file]
            self.write("in.llr", pack("h", [-32, 31] * 66))
            self.assertEqual(self.vectors(*given)[1]["channel"], [[-32, 31] * 66])
            self.write("in.llr", pack("h", [-31, 32] * 66))
            self.refused("vectors", *given, "-o", "golden", saying="found 32")

    def test_a_simulated_frame_is_decoded_and_traced_alike(self):
        for section in [{}, {"demapper": STORED["demapper"]}]:
            code = ["--k", 104, "--iterations", 3, *self.file(turbo=TURBO[0], **section)]
            frame = ["sim", "turbo", *code, "--ebn0", -1, "--replay", 11, "--save", "frame"]
            self.assertGreater(self.json(*frame)["bit_errors"], 0)
            given = ["frame", "--format", "float64", *code]
            report = self.json("turbo-decode", *given, "-o", "out")
            _, arrays = self.vectors("lte-turbo-decode", "--input", *given)
            self.assertEqual(
                (self.read("out"), report["isa"]), (pack_bits(arrays["bits"][0]), "model")
            )

    def test_a_saved_frame_gives_the_demappers_words_back(self):
        turbo = WORDS | {"step": 0.3, "channel_rounding": "floor"}
        demapper = {"step": 0.3, "llr_bits": 6, "symbol_step": 0.03, "symbol_bits": 8}
        code = ["--k", 40, *self.file(turbo=turbo, demapper=demapper)]
        self.softbit("sim", "turbo", *code, "--ebn0", 1, "--replay", 3, "--save", "frame")
        _, got = self.vectors("lte-turbo-decode", "--input", "frame", "--format", "float64", *code)
        self.assertEqual(got["channel"][0], [round(nats / 0.3) for nats in got["llr"][0]])

    def test_words_in_and_out(self):
        """Eleven blocks side by side end as each does alone."""
        ldpc = ["--graph", 2, "--lifting", 6, "--rows", 8]
        for kernel, command, code, file in [
            ("lte-turbo-decode", "turbo-decode", ["--k", 48], {"turbo": TURBO[2]}),
            ("ldpc-decode", "ldpc-decode", ldpc, {"ldpc": LDPC[2]}),
        ]:
            options = [*code, "--iterations", 3, *self.file(**file)]
            _, want = self.vectors(kernel, *options, "--blocks", 11, "--snr", 2)
            for name in ["channel.bin", "channel.hex"]:
                self.write(name, self.read(f"golden/{name}"))
                _, got = self.vectors(kernel, *options, "--input", name, "--words")
                self.assertEqual((got["channel"], got["soft"]), (want["channel"], want["soft"]))
            self.softbit(command, "channel.bin", "-o", "out", "--soft", "soft", "--words", *options)
            soft = unpack("h", self.read("soft"))
            for block, words in enumerate(want["soft"]):
                self.assertEqual(soft[block * len(soft) // 11 :][: len(words)], words)
            self.assertEqual(self.read("out"), b"".join(map(pack_bits, want["bits"])))

    def test_without_a_file_the_users_input_meets_the_kernels_preset(self):
        self.write("in.llr", pack("h", self.noisy(2 * (3 * 104 + 12))))
        for algorithm in ["scaled", "maxlog", "logmap"]:
            options = ["--k", 104, "--iterations", 2, "--algorithm", algorithm]
            _, arrays = self.vectors("lte-turbo-decode", "--input", "in.llr", *options)
            self.softbit("turbo-decode", "in.llr", "-o", "o", "--single", "--soft", "s", *options)
            eighths = [
                word * step * 8
                for words, (step,) in zip(arrays["soft"], arrays["step"])
                for word in words
            ]
            self.assertEqual(
                [-(-abs(v) // 1) for v in eighths], list(map(abs, unpack("h", self.read("s"))))
            )

    def test_the_word_length_options_keep_the_references_counts(self):
        """The narrower pair runs on the model, and the wider on the reference. Neither clips."""

        def counts(*options):
            frames = ["--k", 104, "--ebn0", 1, "--max-frames", 60, "--llr-step", 0.5, "--screen", 1]
            (point,) = self.json("sim", "turbo", *frames, *options)["points"]
            return point["bit_errors"], point["failed_frames"], point["ideal_ber"]

        for more in [[], ["--window", 16, "--warm-up", 3, "--scale", 0.7]]:
            wide = counts("--channel-bits", 11, "--extrinsic-bits", 12, *more)
            self.assertGreater(wide[0], 0)
            self.assertEqual(counts("--channel-bits", 9, "--extrinsic-bits", 10, *more), wide)

    def test_narrow_words_cost_frames(self):
        for scenario, keys, narrow in [
            ("turbo", WORDS, {"channel_bits": 2, "extrinsic_bits": 2}),
            ("ldpc", LDPC[0], {"channel_bits": 3, "posterior_bits": 4, "message_bits": 3}),
        ]:
            run = ["sim", scenario, "--k", 200, "--ebn0", 5, "--modulation", "16qam", "--loss"]
            run += ["--max-frames", 64]
            good, bad = (
                self.json(*run, *self.file(**{scenario: section}))["points"][0]
                for section in (keys, keys | narrow)
            )
            self.assertLess(good["fer"], 0.1)
            self.assertGreater(bad["fer"], 2 * good["fer"] + 0.1)
            self.assertEqual(good["ideal_ber"], bad["ideal_ber"])

    def test_results_do_not_go_on_under_another_arithmetic(self):
        run = ["sim", "turbo", "--k", 40, "--ebn0", 1, "--max-frames", 8, "-o", "results.json"]
        self.softbit(*run, *self.file(turbo=WORDS))
        self.assertEqual(self.json(*run, *self.file(turbo=WORDS))["parameters"]["engine"], "model")
        self.refused(*run, *self.file(turbo=TURBO[0]), saying="earlier content of hardware.json")

    def test_every_size(self):
        options = ["-o", "all", "--directed", "sizes", "--iterations", 1]
        report = self.json("vectors", "lte-turbo-decode", "--k", 64, *options)
        self.assertEqual(report["folders"], ["k40", "k48", "k56", "k64"])
        self.softbit("compare", "all/k48", "all/k48")
        options += ["--graph", 2, "--lifting", 5, *self.file(ldpc=LAYERED)]
        report = self.json("vectors", "ldpc-decode", *options)
        self.assertEqual(report["folders"], ["z2", "z3", "z4", "z5"])

    def test_compare_names_the_step_and_the_state(self):
        _, arrays = self.vectors("lte-turbo-decode", "--k", 40, "--arithmetic", FIXTURE)
        beta = arrays["beta"][0]
        beta[(3 * 40 + 17) * 8 + 5] ^= 1
        self.write("beta.hex", "".join(f"{word & 255:x}\n" for word in beta))
        first = self.json("compare", "golden", "beta.hex", status=1)["first_difference"]
        self.assertEqual([first[key] for key in ("half_iteration", "step", "state")], [3, 17, 5])

    def test_the_stored_file_gives_the_stored_vectors(self):
        shutil.copytree(ROOT / "tests/cli/vectors_v2", self.dir / "stored")
        given = ["--input", "stored/channel.bin", "--words", "--arithmetic", FIXTURE]
        self.vectors("lte-turbo-decode", "--k", 40, "--iterations", 1, *given)
        self.assertEqual(len(self.json("compare", "stored", "golden")["files"]), 3 * 8)


class Refusals(HardwareTest):
    def test_a_bad_file_is_refused_by_name(self):
        def turbo(**keys):
            return {"turbo": {key: v for key, v in (WORDS | keys).items() if v is not None}}

        for saying, sections in [
            ("turbo.windw: unknown key", turbo(windw=8)),
            ("polar: unknown key", {"polar": {}}),
            ("newer softbit", {"version": 2}),
            ("format: expected", {"format": "softbit-vectors"}),
            ('"turbo" is missing', {"ldpc": LAYERED}),
            ("turbo.step is missing", turbo(step=None)),
            ("turbo.metric_bits is missing", turbo(metric_bits=None)),
            ("turbo.metric_bits: 7 bits hold 63", turbo(metric_bits=7)),
            ("branches differ by up to 189", turbo(metric_bits=8, channel_bits=7)),
            ("turbo.metric_bits: found 16", turbo(metric_bits=16, metrics="saturating")),
            ("turbo.channel_max: found 32", turbo(channel_max=32)),
            ("turbo.extrinsic_min: found -65", turbo(extrinsic_min=-65)),
            ("turbo.channel_bits: found '6.5'", turbo(channel_bits=6.5)),
            ('"floor" or "toward-zero"', turbo(rounding="truncate")),
            ("turbo.scales: found '1.5'", turbo(scales=[1.5])),
            ("turbo.span: found 9", turbo(window=8, span=9)),
            ("turbo.normalise: modulo", turbo(normalise="least")),
            ("turbo.start_cost: found 1024", turbo(start_cost=1024)),
            ("without -8", {"turbo": {"preset": "lte-8"}}),
            ("ldpc.posterior_bits", {"ldpc": LAYERED | {"posterior_bits": 5}}),
            ("ldpc.message_bits", {"ldpc": LAYERED | {"message_bits": 9}}),
            ("ldpc.offset: found 31", {"ldpc": LAYERED | {"offset": 31}}),
            ("row 1 twice", {"ldpc": LAYERED | {"row_order": [1, 1]}}),
            ("ldpc.offset: expected no other", {"ldpc": {"preset": "ldpc", "offset": 1}}),
            ("demapper.symbol_step is missing", {"demapper": {"step": 1}}),
        ]:
            run = ["sim", "turbo", "--k", 40, "--max-frames", 1, *self.file(**sections)]
            self.refused(*run, saying=["hardware.json: ", saying])
        self.write("hardware.json", '{"turbo": {"step": 1,\n"step": 2}}')
        self.refused(*run, saying="turbo.step: given twice")
        file = self.file(ldpc=LAYERED | {"row_order": [0, 1, 3]})
        self.refused("sim", "ldpc", *file, saying="ldpc.row_order: row 2 is missing")

    def test_options_that_do_not_go_with_it(self):
        file = self.file(turbo=WORDS, ldpc=LAYERED)
        self.write("in.llr", pack("h", [40] * 132))
        decode = ["turbo-decode", "in.llr", "-o", "out", "--k", 40]
        vectors = ["vectors", "lte-turbo-decode", "-o", "golden", "--k", 40]
        hex_words = ["turbo-decode", self.write("in.hex", "12\n" * 132), *decode[2:], "--words"]
        ldpc = ["vectors", "ldpc-decode", "-o", "golden", "--graph", 2, "--lifting", 4]
        for saying, args in [
            ("reads hex", [*hex_words, *file]),
            ("--metric-bits", [*ldpc, "--directed", "ties", "--metric-bits", 8]),
            ("--sample-format", [*vectors, "--input", "in.llr", "--sample-format", "ci16"]),
            ("--algorithm", [*decode, *file, "--algorithm", "maxlog"]),
            ("--engine", [*decode, *file, "--engine", "fixed"]),
            ("--arithmetic", [*decode, "--words"]),
            ("6 bits", [*decode, *file, "--words"]),
            ("--llr-sign", [*decode, *file, "--words", "--llr-sign", "positive-is-one"]),
            ("--channel-bits", ["sim", "turbo", *file, "--channel-bits", 5]),
            ("--loss", ["sim", "ldpc", *file, "--algorithm", "logmap"]),
            ("--input", [*vectors, "--input", "in.llr", "--directed", "ties"]),
            ("--blocks", [*vectors, "--input", "in.llr", "--blocks", 2]),
            ("in.llr", [*vectors, "--input", "in.llr", "--k", 48]),
            ("--graph", [*vectors, "--graph", 1]),
            ("--k", [*vectors, "--directed", "sizes", "--k", 41]),
            ("lte-turbo-decode", ["vectors", "crc", "-o", "golden", *file]),
            ("no preset", ["vectors", "demap", "-o", "golden", "--directed", "ties"]),
        ]:
            self.refused(*args, saying=saying)
