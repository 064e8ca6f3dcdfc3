import json
import shutil
import struct
from pathlib import Path

from arrays import load_npy, npy
from harness import CliTest, bits_of, isas, pack, unpack

VERSION_1 = Path(__file__).with_name("vectors_v1")
K, BLOCKS, ITERATIONS = 48, 3, 2
DECODER = ["lte-turbo-decode", "--k", K, "--blocks", BLOCKS, "--iterations", ITERATIONS]


class Vectors(CliTest):
    def test_every_kernel_has_three_files_that_agree_for_each_array(self):
        for kernel in self.json("vectors", "--list")["kernels"]:
            few = ["--iterations", 1] if kernel.endswith("turbo-decode") else []
            manifest = self.json("vectors", kernel, "-o", kernel, *few)
            self.assertEqual(manifest, json.loads(self.read(f"{kernel}/manifest.json")))
            self.assertLessEqual({"input", "output"}, {each["role"] for each in manifest["arrays"]})
            files = [path for path in (self.dir / kernel).iterdir() if path.suffix != ".json"]
            self.assertEqual(len(files), 3 * len(manifest["arrays"]))
            self.assertTrue(self.json("compare", kernel, *files)["ok"], kernel)

    def test_the_formats_hold_what_the_manual_says(self):
        self.softbit("vectors", *DECODER, "-o", "g")
        values = unpack("h", self.read("g/extrinsic.bin"))
        self.assertLess(min(values), 0)
        shape = (BLOCKS, 2 * ITERATIONS, K)
        self.assertEqual(load_npy(self.read("g/extrinsic.npy")), ("<i2", shape, values))
        self.assertEqual(
            self.read("g/extrinsic.hex").split(), [b"%04x" % (v % 65536) for v in values]
        )
        bits = bits_of(self.read("g/bits.bin"))
        self.assertEqual(load_npy(self.read("g/bits.npy")), ("|u1", (BLOCKS, K), bits))
        self.assertEqual(self.read("g/bits.hex").split(), [b"%d" % bit for bit in bits])

    def test_the_manifest_records_the_metric_bits_where_they_apply(self):
        for bits in [8, 16]:
            manifest = self.json("vectors", *DECODER, "-o", "g", "--metric-bits", bits)
            self.assertEqual(manifest["settings"]["metric_bits"], bits)
        self.refused("vectors", "crc", "-o", "c", "--metric-bits", 8, saying="does not apply")

    def test_the_general_decoders_8_bit_vectors_are_what_turbo_decode_gives(self):
        options = ["--k", 5114, "--iterations", 1, "--metric-bits"]
        self.softbit("vectors", "umts-turbo-decode", "-o", "g", *options, 8)
        for bits in [8, 16]:
            decode = ["turbo-decode", "g/llr.bin", "-o", "bits", "--soft", "soft", "--code", "umts"]
            self.softbit(*decode, *options, bits)
            self.assertEqual(self.read("soft") == self.read("g/soft.bin"), bits == 8)

    def test_the_states_are_the_kernels_output_after_each_iteration(self):
        for algorithm in ["maxlog", "logmap"]:
            self.softbit("vectors", *DECODER, "-o", "g", "--algorithm", algorithm)
            states = unpack("h", self.read("g/posterior.bin"))
            for done in range(1, ITERATIONS + 1):
                options = ["--k", K, "--iterations", done, "--algorithm", algorithm, "--single"]
                self.softbit("turbo-decode", "g/llr.bin", "-o", "bits", "--soft", "soft", *options)
                starts = [(block * 2 * ITERATIONS + 2 * done - 1) * K for block in range(BLOCKS)]
                expected = [value for start in starts for value in states[start : start + K]]
                self.assertEqual(unpack("h", self.read("soft")), expected)
            self.assertEqual(self.read("bits"), self.read("g/bits.bin"))

    def test_the_seed_and_the_snr_matter_and_the_instruction_set_does_not(self):
        def soft(*options):
            self.softbit("vectors", *DECODER, "-o", "g", *options)
            return self.read("g/soft.bin")

        self.assertEqual(len({soft("--isa", isa) for isa in isas()}), 1)
        self.assertEqual(len({soft(), soft("--seed", 2), soft("--snr", 3)}), 3)
        self.assertEqual(self.read("g/bits.bin"), self.read("g/sent.bin"))

    def test_a_refusal_leaves_no_folder(self):
        self.refused(
            "vectors", "lte-turbo-decode", "-o", "g", "--k", 1000 + 1, saying="992 and 1008"
        )
        self.refused("vectors", "nonesuch", "-o", "g", saying=["'nonesuch'", "--list"])
        self.refused("vectors", "crc", "-o", "g", "--snr", 1, saying=["--snr", "crc"])
        self.refused("vectors", "map", "-o", "g", "--modulation", "fm", saying=["'fm'", "qpsk"])
        self.refused("vectors", "crc", saying="-o")
        self.refused("vectors", "crc", "-o", self.write("file", b""), saying="expected a folder")


class Compare(CliTest):
    def setUp(self):
        super().setUp()
        self.softbit("vectors", *DECODER, "-o", "g")
        self.soft = unpack("h", self.read("g/soft.bin"))
        (self.dir / "rtl").mkdir()

    def spoil(self, name, index, by=1):
        values = unpack("h", self.read(f"g/{name}.bin"))
        values[index] += by
        self.write(f"rtl/{name}.bin", pack("h", values))
        return values[index]

    def test_the_first_difference_is_the_earliest_in_time(self):
        self.spoil("soft", K + 2)
        self.spoil("extrinsic", (4 + 3) * K)
        found = self.spoil("posterior", (4 + 2) * K + 7, by=-3)
        report = self.json("compare", "g", "rtl", status=1)
        where = {
            "array": "posterior",
            "block": 1,
            "iteration": 1,
            "half_iteration": 2,
            "position": 7,
        }
        self.assertEqual(
            report["first_difference"], {**where, "found": found, "expected": found + 3}
        )
        self.assertEqual([each["max_error"] for each in report["files"]], [1, 3, 1])
        said = self.softbit("compare", "g/manifest.json", "rtl", status=1).stdout.decode()
        self.assertIn("posterior: block 1, iteration 1 (half-iteration 2), position 7", said)

    def test_a_tolerance_excuses_values_but_not_bits(self):
        self.spoil("soft", 5, by=2)
        self.softbit("compare", "g", "rtl", "--tolerance", 2)
        self.softbit("compare", "g", "rtl", "--tolerance", 1.5, status=1)
        bits = bits_of(self.read("g/bits.bin"))
        bits[K] ^= 1
        report = self.json(
            "compare", "g", self.write("bits", bytes(bits)), "--tolerance=2", status=1
        )
        self.assertEqual([report["first_difference"][key] for key in ["block", "position"]], [1, 0])

    def test_a_dump_may_be_in_any_form(self):
        self.assertLess(max(map(abs, self.soft)), 2048)
        words = "".join(f"{value % 4096:03X} " for value in self.soft)
        forms = {
            "dump.txt": "".join(f"{value:6d}\r\n" for value in self.soft),
            "dump.npy": npy(">f8", self.soft, (BLOCKS, K), fortran=True),
            "dump.mem": f"// 0x00000000\n@0 /* soft\n*/ {words}",
        }
        for name, data in forms.items():
            self.softbit("compare", "g", self.write(name, data), "--array=soft", "--hex-bits=12")

    def test_words_may_be_binary_and_of_any_width(self):
        def dump(name, bits, code):
            digits = bits if code == "b" else -(-bits // 4)
            words = "".join(f"{value % 2**bits:0{digits}{code}}\n" for value in self.soft)
            return self.write(name, "// 0x00000000\n" + words)

        for bits in [12, 16, 33, 64]:
            for name in ["soft.mem", "soft.txt", "soft.bin"]:
                self.softbit("compare", "g", dump(name, bits, "b"))
            self.softbit("compare", "g", dump("soft.hex", bits, "x"), "--word-bits", bits)
        widths = "--word-bits=soft=13,16"
        self.softbit("compare", "g", dump("soft.hex", 13, "x"), "g/extrinsic.hex", widths)
        self.softbit("compare", "g", dump("soft.dat", 13, "x"), "--radix=16", widths)
        self.assertIn(
            b"words of 13 bits", self.softbit("compare", "g", "soft.hex", status=1).stdout
        )
        bare = self.write("soft.mem", " ".join(f"{value % 4096:b}" for value in self.soft))
        self.refused("compare", "g", bare, "--radix=2", saying="--word-bits")
        self.softbit("compare", "g", bare, "--radix=2", "--word-bits=12")
        self.refused("compare", "g", bare, "--word-bits=65", saying=["'65'", "2 to 64"])
        self.refused("compare", "g", bare, "--word-bits=gamma=8", saying="no array 'gamma'")

    def test_a_dump_that_stops_early_is_compared_as_far_as_it_goes(self):
        count = K + 8
        bits = bits_of(self.read("g/bits.bin"))[:count]
        words = [f"{value % 65536:04x}" for value in self.soft[:count]]
        forms = {
            "soft.bin": pack("h", self.soft[:count]) + b"\7",
            "soft.txt": "\n".join(map(str, self.soft[:count])),
            "soft.npy": npy("<i2", self.soft[:count], (count,)),
            "soft.hex": "\n".join(words),
            "bits.bin": self.read("g/bits.bin")[: count // 8],
            "bits.txt": "\n".join(map(str, bits)),
        }
        for name, data in forms.items():
            report = self.json("compare", "g", self.write(name, data), status=1)
            self.assertIsNone(report["first_difference"], name)
            self.assertEqual(
                report["first_missing"], {"array": name[:4], "block": 1, "position": 8}
            )
            self.assertEqual(report["files"][0]["missing"], BLOCKS * K - count)
            self.softbit("compare", "g", name, "--partial")
        self.assertIn(b"stops early", self.softbit("compare", "g", "soft.hex", status=1).stdout)

        self.write("soft.hex", "\n".join(words + ["xxxx"] * (BLOCKS * K - count)))
        self.assertEqual(
            self.json("compare", "g", "soft.hex", "--partial")["files"][0]["values"], count
        )
        self.write("soft.hex", "\n".join(words)[:-3])
        self.assertEqual(
            self.json("compare", "g", "soft.hex", "--partial")["files"][0]["values"], count - 1
        )
        for wrong in ["7fff", "xxxx"]:
            self.write("soft.hex", "\n".join([*words[:-2], wrong, words[-1]]))
            first = self.json("compare", "g", "soft.hex", "--partial", status=1)["first_difference"]
            self.assertEqual((first["block"], first["position"]), (1, 6))

    def test_an_undriven_word_differs(self):
        words = self.read("g/soft.hex").split()
        words[9] = b"xxxx"
        report = self.json("compare", "g", self.write("soft.hex", b"\n".join(words)), status=1)
        first = report["first_difference"]
        self.assertEqual((first["position"], first["found"]), (9, None))

    def test_what_cannot_be_compared_never_passes(self):
        raw, words = self.read("g/soft.bin"), self.read("g/soft.hex")
        self.refused("compare", "g", "rtl", saying=["no file", "extrinsic"])
        self.refused("compare", "g", self.write("dump", raw), saying="--array")
        self.refused("compare", "g", self.write("soft", b""), "--partial", saying="no value")
        self.refused("compare", "g", self.write("soft", raw * 2), saying="more than 144")
        self.softbit("compare", "g", self.write("soft.hex", words[5:]), "--partial", status=1)
        self.refused(
            "compare", "g", self.write("soft.hex", b"1\n12345"), saying=["line 2", "16 bits"]
        )
        self.refused("compare", "g", self.write("soft.hex", b"@5 1"), saying="@5")
        self.write("g/soft.bin", raw + struct.pack("h", 0))
        self.refused("compare", "g", "g/soft.npy", saying=["g/soft.bin", "size"])

    def test_a_version_1_folder_is_read(self):
        self.assertEqual(len(self.json("compare", VERSION_1, VERSION_1)["files"]), 8)
        shutil.copy(VERSION_1 / "posterior.bin", self.dir / "extrinsic.bin")
        self.softbit("compare", VERSION_1, "extrinsic.bin", status=1)

    def test_a_manifest_is_checked(self):
        good = json.loads(self.read("g/manifest.json"))
        changes = {
            "newer softbit": {"version": 3},
            "softbit vectors": {"format": "other"},
            "'blocks'": {"blocks": 0},
            "'../soft'": {"arrays": [{**good["arrays"][0], "name": "../soft"}]},
            "too large": {"padding": " " * 70000},
        }
        for words, change in changes.items():
            self.write("g/manifest.json", json.dumps({**good, **change}))
            self.refused("compare", "g", "g", saying=["manifest.json", words])
