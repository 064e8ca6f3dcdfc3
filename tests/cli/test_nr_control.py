"""`decode`, `encode` and `sim polar` on NR's control channels."""

import csv
import json
import math
import random

from harness import CliTest, isas, pack, pack_bits, unpack

DCI = ("--channel", "dci", "--modulation", "qpsk", "--symbols", 216, "--rnti", "0x4601")
BCH = ("--channel", "bch", "--modulation", "qpsk", "--symbols", 432, "--ssb-max", 8)


def uci(modulation, symbols):
    return ("--channel", "uci", "--modulation", modulation, "--symbols", symbols)


class ControlTest(CliTest):
    def send(self, name, bits, *options):
        generator = random.Random(bits)
        self.payload = pack_bits([generator.getrandbits(1) for _ in range(bits)])
        self.write("in.tb", self.payload)
        return self.json("encode", "in.tb", "-o", name, "--standard", "nr", "--tbs", bits, *options)

    def decodes(self, *args):
        report = self.json("decode", *args, "-o", "out.tb")
        self.assertTrue(report["crc_ok"])
        self.assertEqual(self.read("out.tb"), self.payload)
        return report

    def fails(self, *args):
        done = self.softbit("decode", *args, "-o", "failed.tb", "--json", status=1)
        self.assertFalse(json.loads(done.stdout)["crc_ok"])
        self.assertNotIn("failed.tb", self.files())
        return done.stderr.decode()

    def alter(self, name, change):
        path = f"{name}.sigmf-data"
        self.write(path, pack("f", [change(x) for x in unpack("f", self.read(path))]))
        meta = json.loads(self.read(f"{name}.sigmf-meta"))
        meta["global"].pop("core:sha512", None)
        self.write(f"{name}.sigmf-meta", json.dumps(meta))


class Recordings(ControlTest):
    def test_each_decodes_on_every_instruction_set_and_the_reference(self):
        folder = self.shared("nr/captures")
        with (folder / "manifest.csv").open() as manifest:
            rows = [r for r in csv.DictReader(manifest) if r["channel"] in ("bch", "dci", "uci")]
        self.assertGreaterEqual(len(rows), 28)
        engines = [("--isa", isa) for isa in isas()] + [("--engine", "ref")]
        for row in rows:
            self.payload = (folder / f"{row['name']}.tb").read_bytes()
            for engine in engines:
                with self.subTest(row["name"], engine=engine):
                    report = self.decodes(folder / f"{row['name']}.sigmf-meta", *engine)
                    self.assertEqual(report["attempts"], 1)
                    self.assertEqual(report["code_blocks"], int(row["code_blocks"]))
                    self.assertEqual(len(report["iterations"]), report["code_blocks"])


class RoundTrips(ControlTest):
    def test_each_kind_of_block_comes_back_on_both_engines(self):
        for bits, options in [
            (32, (*BCH, "--c-init", 1007, "--ssb-index", 6)),
            (5, DCI),
            (140, DCI),
            (1, uci("qpsk", 1)),
            (1, uci("256qam", 6)),
            (2, uci("pi2bpsk", 3)),
            (2, uci("1024qam", 3)),
            (11, uci("qpsk", 16)),
            (19, uci("16qam", 20)),
            (1013, uci("pi2bpsk", 2401)),
        ]:
            with self.subTest(bits=bits, options=options):
                for sender, receiver in [("fixed", "ref"), ("ref", "fixed")]:
                    self.send("a", bits, *options, "--engine", sender)
                    self.assertEqual(self.decodes("a", "--engine", receiver)["tbs"], bits)

    def test_any_scale_and_any_stated_noise_will_do(self):
        for gain in (1e-6, 0.3, 1e6):
            self.send("a", 40, *DCI, "--snr-db", -2)
            self.alter("a", lambda x, gain=gain: gain * x)
            self.decodes("a")
        self.send("a", 40, *DCI, "--snr-db", -2.5)
        for variance in (0, 1e-9, 1e300):
            self.decodes("a", "--noise-variance", variance)

    def test_a_few_inner_points_are_not_taken_for_a_weak_signal(self):
        self.send("a", 9, *uci("256qam", 4), "--c-init", 12)
        self.assertEqual(self.decodes("a")["transmissions"][0]["gain"], 1)

    def test_a_longer_list_decodes_more(self):
        self.send("a", 40, *DCI, "--snr-db", -5.5, "--seed", 4)
        for engine in ("fixed", "ref"):
            self.fails("a", "--list", 2, "--engine", engine)
            self.decodes("a", "--list", 32, "--engine", engine)

    def test_the_beams_of_a_broadcast_combine(self):
        names = [f"beam{index}" for index in range(6)]
        for index, name in enumerate(names):
            self.send(name, 32, *BCH, "--ssb-index", index, "--snr-db", -14, "--seed", index)
        self.fails(names[0])
        self.decodes(*names)
        self.decodes(*names, "--engine", "ref")
        self.send("other", 32, *BCH, "--c-init", 9)
        self.refused("decode", names[0], "other", "-o", "x", saying="another c_init")
        self.send("other", 32, *DCI)
        self.refused("decode", names[0], "other", "-o", "x", saying="another channel")


class Failures(ControlTest):
    def test_silence_never_passes(self):
        for bits, options in [
            (32, BCH),
            (40, DCI),
            *((n, uci("qpsk", 54)) for n in (1, 7, 12, 30)),
        ]:
            self.send("a", bits, *options)
            self.alter("a", lambda _: 0)
            for engine in ("fixed", "ref"):
                self.fails("a", "--engine", engine)

    def test_a_threshold_rejects_noise_where_no_crc_can(self):
        self.send("a", 4, *uci("qpsk", 54), "--snr-db", 0)
        self.assertGreater(self.decodes("a", "--min-detection", 20)["detection"], 40)
        self.send("a", 4, *uci("qpsk", 54), "--snr-db", -40)
        self.assertIn("--min-detection", self.fails("a", "--min-detection", 20))

    def test_slips_are_named(self):
        self.send("a", 40, *DCI, "--snr-db", 0)
        self.assertIn("--rnti 0x4601", self.fails("a", "--rnti", 7))
        self.alter("a", lambda x: -x)
        self.assertIn("180 degrees", self.fails("a"))
        self.send("a", 32, *BCH, "--ssb-index", 5)
        self.assertIn("--ssb-index 5", self.fails("a", "--ssb-index", 0))

    def test_forbidden_blocks_are_refused_by_name(self):
        encode = ("encode", "in.tb", "-o", "x", "--standard", "nr")
        for size, options, words in [
            (18, DCI, "not from 1 to 140"),
            (5, (*DCI[:4], "--symbols", 100), "108, 216, 432, 864 or 1728"),
            (5, ("--channel", "dci", "--modulation", "16qam", "--symbols", 108), "expected qpsk"),
            (3, BCH, "takes 32 bits"),
            (4, BCH[:-2], "--ssb-max 4, 8 or 64"),
            (4, (*BCH, "--c-init", 1008), "cell identity"),
            (214, uci("qpsk", 2000), "not from 1 to 1706"),
            (3, uci("qpsk", 4097), "more than 8192"),
            (3, uci("qpsk", 17), "fewer bits are sent"),
        ]:
            self.write("in.tb", bytes(size))
            self.refused(*encode, *options, saying=words)

    def test_options_of_other_channels_are_refused(self):
        self.send("a", 40, *DCI)
        self.refused("decode", "a", "-o", "x", "--metric-bits", 8, saying="16-bit metrics")
        self.refused("decode", "a", "-o", "x", "--list", 33, saying="--list")
        self.softbit("encode", "in.tb", "-o", "lte", "--modulation", "qpsk", "--symbols", 100)
        self.refused("decode", "lte", "-o", "x", "--list", 4, saying="shared channel")


class Simulation(CliTest):
    def point(self, *options):
        return self.json("sim", "polar", "--threads", 1, *options)["points"][0]

    def test_published_curves_are_met_within_a_tenth_of_a_decibel(self):
        with self.shared("nr/curves.csv").open() as table:
            rows = [row for row in csv.reader(table) if row[1].startswith("polar")]
        chosen = {"uci-64-scl8": 2.5, "bch-scl8": 2.903, "polar-512-sc": 2.5}
        rows = [row for row in rows if chosen.get(row[0]) == float(row[8])]
        self.assertEqual(len(rows), len(chosen))
        for name, code, k, sent, *_, ebn0, fer in (row[:10] for row in rows):
            channel, size = ("plain", 1) if "without" in code else (code.split()[1], 8)
            options = ("--channel", channel, "--k", k, "--sent-bits", sent, "--list", size)
            above, below = (
                self.point(*options, "--ebn0", float(ebn0) + step, "--errors", 1000)["fer"]
                for step in (-0.1, 0.1)
            )
            self.assertTrue(below < float(fer) < above, (name, below, fer, above))

    def test_the_kernels_and_the_reference_fail_about_the_same_frames(self):
        options = ("--channel", "uci", "--k", 16, "--sent-bits", 64, "--ebn0", 2)
        options += ("--modulation", "16qam", "--max-frames", 3008, "--errors", 3008)
        fixed, ideal = (self.point(*options, "--engine", e) for e in ("fixed", "ref"))
        self.assertGreater(ideal["frame_errors"], 300)
        self.assertTrue(math.isclose(fixed["fer"], ideal["fer"], rel_tol=0.05))

    def test_false_passes_are_counted(self):
        options = ("--channel", "uci", "--k", 12, "--sent-bits", 54, "--absent", "--ebn0", 3)
        point = self.point(*options, "--list", 4, "--errors", 10000)
        self.assertAlmostEqual(point["false_pass_rate"], 4 / 64, delta=0.01)

    def test_forbidden_sizes_are_refused_by_name(self):
        self.refused("sim", "polar", "--sent-bits", 400, saying="108, 216, 432, 864 or 1728")
        self.refused("sim", "polar", "--channel", "bch", "--k", 40, saying="takes 32 bits")
        self.refused("sim", "polar", "--channel", "plain", "--sent-bits", 96, saying="power of two")
        self.refused("sim", "polar", "--crc", "crc11", saying="--channel plain")
