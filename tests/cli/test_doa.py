import cmath
import json
import math
import random
from xml.etree import ElementTree

from harness import ROOT, CliTest, isas, pack

SIM = ("sim", "doa", "--threads", 1)
FRAME = ("doa", "frame.sigmf-meta", "--positions", "frame.positions.txt")
LINE = [(0.5 * i, 0) for i in range(4)]


class Command(CliTest):
    def positions(self, places, name="array.txt"):
        return "--positions", self.write(name, "".join(f"{x} {y}\n" for x, y in places))

    def record(self, places, degrees, labels=None):
        """QPSK at 17 dB as int16, with an arbitrary gain and phase."""
        source = random.Random(1)
        sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
        parts = []
        for label in labels or [source.randrange(4) for _ in range(100)]:
            symbol = complex(1 - 2 * (label >> 1), 1 - 2 * (label & 1)) * cmath.rect(700, 2)
            for x, y in places:
                sample = symbol * cmath.rect(1, 2 * math.pi * (x * sine + y * cosine))
                parts += [round(source.gauss(part, 100)) for part in (sample.real, sample.imag)]
        self.write("in.sigmf-data", pack("h", parts))
        fields = {"core:datatype": "ci16_le", "core:num_channels": len(places)}
        meta = self.write("in.sigmf-meta", json.dumps({"global": fields}))
        return "doa", meta, "--modulation", "qpsk"

    def test_a_simulated_frame_gives_its_angle_and_the_same_bits_on_every_engine(self):
        for link in [(), ("--channel", "estimated", "--array", "circular", "--antennas", 5)]:
            self.softbit(*SIM, *link, "--snr", 4, "--angle", -35, "--replay", 0, "--save", "frame")
            outputs = set()
            for engine in [("--engine", "ref"), *(("--isa", isa) for isa in isas())]:
                found = self.json(*FRAME, *engine, "-o", "bits")
                self.assertAlmostEqual(found["angle_deg"], -35, delta=4 * found["deviation_deg"])
                self.assertAlmostEqual(found["snr_db"], 4, delta=0.5)
                self.assertEqual((found["estimator"], found["locked"]), ("ca", True))
                outputs.add(self.read("bits"))
            self.assertEqual([len(bits) for bits in outputs], [51])

    def test_a_stored_recording_of_the_first_version_still_decodes(self):
        stored = ROOT / "tests/cli/doa_frame_v1.sigmf-meta"
        found = self.json("doa", stored, "--array", "linear", "-o", "bits")
        self.assertAlmostEqual(found["angle_deg"], 20, delta=2)
        self.assertEqual(self.read("bits").hex(), "7a535489447a8c")

    def test_a_standard_codeword_decodes_to_its_block(self):
        block = bytes(range(7, 23))
        self.softbit("turbo-encode", self.write("block", block), "-o", "code", "--k", 128)
        labels = [byte >> shift & 3 for byte in self.read("code") for shift in (6, 4, 2, 0)]
        args = (*self.record(LINE, 50, [0] * 9 + labels), *self.positions(LINE), "--skip", 9)
        self.softbit(*args, "--code", "lte", "--k", 128, "-o", "bits")
        self.assertEqual(self.read("bits"), block)
        found = self.json(*args, "--known-bits", "code")
        self.assertEqual(found["estimator"], "da")
        self.assertAlmostEqual(found["phase_deg"], math.degrees(2), delta=2)

    def test_the_wrong_code_does_not_lock_and_writes_nothing(self):
        args = (*self.record(LINE, 10), *self.positions(LINE), "--rate", "1/2", "-o", "bits")
        self.assertFalse(self.json(*args, status=1)["locked"])
        self.assertNotIn("bits", self.files())

    def test_any_planar_array_in_any_unit_with_a_plot(self):
        places = [(0, 0), (0.4, 0.1), (0.1, 0.45)]
        metres = self.positions([(0.125 * x, 0.125 * y) for x, y in places])
        found = self.json(
            *self.record(places, -140), *metres, "--wavelength", 0.125, "--plot", "l.svg"
        )
        self.assertAlmostEqual(found["angle_deg"], -140, delta=1)
        self.assertEqual((found["sector_deg"], found["ambiguous"]), ([-180, 180], False))
        self.assertIn(
            "estimate: -1", "".join(ElementTree.fromstring(self.read("l.svg")).itertext())
        )

    def test_a_wide_line_is_ambiguous_until_a_sector_is_given(self):
        args = (*self.record([(i, 0) for i in range(4)], 20), "--array", "linear", "--spacing", 1)
        found = self.json(*args, status=1)
        self.assertTrue(found["ambiguous"])
        self.assertAlmostEqual(found["alternative_deg"], -41.1, delta=0.5)
        self.assertIn(b"ambiguous", self.softbit(*args, status=1).stderr)
        found = self.json(*args, "--from", -90, "--to", 0)
        self.assertAlmostEqual(found["angle_deg"], -41.1, delta=0.5)

    def test_bad_input_is_refused_by_name(self):
        args = self.record(LINE, 0)
        self.refused(*args, saying="--positions")
        self.refused(*args, *self.positions(LINE[:3]), saying=["channel count is 4", "3 antennas"])
        self.refused(
            *args, *self.positions([*LINE[:3], LINE[1]]), saying=["array.txt", "same place"]
        )
        self.refused(*args, *self.positions([*LINE[:3], (300, 0)]), saying="--wavelength")
        good = (*args, *self.positions(LINE))
        self.refused(*good, "-o", "bits", saying=["-o", "--rate"])
        self.refused(*good, "--snapshots", 101, saying="found 100 snapshots")
        self.refused(*good, "--skip", 500, saying="after --skip")
        self.refused(*good, "--code", "lte", "--k", 512, saying="774 for the codeword")
        self.refused(*good, "--from", 10, saying="--to")
        self.refused(*good, "--estimator", "da", saying="--known-bits")
        self.refused(*good[:2], *good[4:], saying="--modulation")
        alone = self.record(LINE[:1], 0)
        self.refused(*alone, "--array", "linear", saying="one antenna")
        self.refused(*alone, *self.positions(LINE[:1]), saying="one antenna")
