import json
import shutil
import tarfile

from harness import ROOT, pack
from recordings import RecordingTest

STORED = ROOT / "tests/cli/receive_v1_1"
# How each stored recording was made.
LINKS = {
    "coloured-noise": "--snr -6 --k 64 --interleaver s-random:3",
    "joint-source": "--ebn0 6 --k 104 --pilots 16",
    "space-time": "--ebn0 14 --antennas 3 --streams 2 --vectors 24 --fading-blocks 2",
    "rotated-dfe": "--snr 20 --k 46 --pilots 2",
    "doa": "--snr 10 --antennas 2 --snapshots 48",
}


class ReceiveTest(RecordingTest):
    def save(self, link, *more, frame=0):
        """Writes the recording "block", and returns its bits."""
        how = [*LINKS[link].split(), *more]
        self.softbit("sim", link, *how, "--replay", frame, "--save", "block")
        self.link = link
        return self.read("block.bits")

    def gives(self, bits, name="block", *more, **options):
        report = self.json("receive", self.link, name, "-o", "out", *more, **options)
        self.assertEqual(self.read("out"), bits)
        (self.dir / "out").unlink()
        return report

    def unfit(self, *more, saying, fields=None, data=None):
        name = self.variant(
            {f"softbit:{k}" if ":" not in k else k: v for k, v in (fields or {}).items()}, data
        )
        self.refused("receive", self.link, name, "-o", "out", *more, saying=saying)

    def as_int16(self, fields=None):
        parts = self.parts()
        top = max(map(abs, parts))
        data = pack("h", [round(part / top * 3000) for part in parts])
        return self.variant({"core:datatype": "ci16_le", **(fields or {})}, data)


class Decoding(ReceiveTest):
    def test_the_stored_recordings_open_and_are_what_sim_saves(self):
        for link in LINKS:
            with self.subTest(link):
                bits = self.save(link)
                self.assertEqual(bits, (STORED / f"{link}.bits").read_bytes())
                stored = json.loads((STORED / f"{link}.sigmf-meta").read_text())["global"]
                self.assertEqual(list(self.meta()["global"]), list(stored))
                self.gives(bits, STORED / link)
                self.gives(bits)
                self.gives(bits, "block", "--engine", "ref")

    def test_a_recording_of_the_first_release(self):
        name = ROOT / "tests/cli/doa_frame_v1.sigmf-meta"
        old = self.json("doa", name, "--array", "linear", "-o", "old")
        self.link = "doa"
        new = self.gives(
            self.read("old"), name, "--array", "linear", "--snapshots", old["snapshots"]
        )
        self.assertAlmostEqual(new["results"][0]["angle_deg"], old["angle_deg"], 3)

    def test_any_gain_and_integers(self):
        for link in LINKS:
            for pilots in 0, 32:
                with self.subTest(link, pilots=pilots):
                    bits = self.save(link, "--pilots", pilots)
                    for gain in 1e-12, 0.3, 1e9:
                        name = self.variant(data=[part * gain for part in self.parts()])
                        (result,) = self.gives(bits, name)["results"]
                        if not pilots:
                            self.assertAlmostEqual(result["unit"] / gain, 1, delta=0.25)
                    self.gives(bits, self.as_int16())

    def test_with_nothing_known_of_the_gain_or_the_noise(self):
        unknown = dict.fromkeys(["softbit:noise", "softbit:noise_variance", "softbit:gain"])
        for link in "coloured-noise", "joint-source", "doa":
            with self.subTest(link):
                bits = self.save(link, "--pilots", 0)
                self.assertEqual(self.gives(bits, self.as_int16(unknown))["channel"], "blind")

    def test_a_stated_gain_and_phase(self):
        bits = self.save("joint-source", "--pilots", 0)
        parts = self.parts()
        turned = [5 * x for re, im in zip(parts[::2], parts[1::2]) for x in (-im, re)]
        name = self.variant({"softbit:noise_variance": None}, turned)
        self.gives(bits, name, "--gain", 5, "--phase-deg", 90)
        self.gives(bits, name, "--channel-gains", self.write("g.txt", "5j\n"))
        self.gives(bits, name, "--channel-gains", self.write("g.txt", "1j\n"), "--unit", 5)
        self.softbit("receive", self.link, name, "-o", "out", "--gain", 5, status=1)

    def test_several_frames_a_channel_file_an_annotation_and_an_archive(self):
        bits, data, gains = [], b"", []
        for frame in range(3):
            bits.append(self.save("space-time", frame=frame))
            data += self.read("block.sigmf-data")
            gains += [x for pair in self.meta()["global"]["softbit:channel_gains"] for x in pair]
        more = "--channel-gains", self.write("h.cf32", pack("f", gains))
        last = [{"core:sample_start": 48, "core:sample_count": 24}]
        name = self.variant(data=data, annotations=last)
        self.assertEqual(self.gives(b"".join(bits), name, *more)["frames"], 3)
        self.gives(bits[2], name, "--annotation", 0)
        with tarfile.open(self.dir / "all.tar", "w") as archive:
            for kind in "meta", "data":
                archive.add(self.dir / f"block.sigmf-{kind}", f"block.sigmf-{kind}")
        self.gives(bits[2], "-", stdin=self.read("all.tar"))

        report = self.json("receive", self.link, name, "-o", "out", status=1)  # the last channel
        self.assertEqual([frame["trusted"] for frame in report["results"]], [False, False, True])
        self.assertTrue(self.read("out").endswith(bits[2]))
        self.unfit(*more, data=data[: len(data) // 3 * 2], saying=["gains of 3 frames", "2"])
        self.unfit(*more, data=data * 2, saying="gains of 3 frames")

    def test_an_option_overrides_its_field(self):
        bits = self.save("rotated-dfe")
        name = self.variant({"softbit:k": "many", "softbit:rotation": "none"})
        self.gives(bits, name, "--k", 46, "--rotation", "dft")

    def test_silence_and_a_wrong_code_are_doubtful(self):
        wrong = {"joint-source": ["--scheme", 3], "doa": ["--interleaver-seed", 2]}
        for link in LINKS:
            with self.subTest(link):
                self.save(link)
                silent = self.variant(data=[0] * len(self.parts()))
                for args in [silent], ["block", *wrong.get(link, ["--interleaver", "none"])]:
                    done = self.softbit("receive", link, *args, "-o", "out", status=1)
                    self.assertIn(b"1 of 1 frames", done.stderr)


class Refusals(ReceiveTest):
    def test_channels(self):
        for link in LINKS:
            with self.subTest(link):
                self.save(link)
                self.unfit(
                    fields={"core:num_channels": 4},
                    data=self.parts() * 4,
                    saying="core:num_channels",
                )
        self.save("space-time")
        many = {"core:num_channels": 18, "antennas": None}
        self.unfit(fields=many, saying=["core:num_channels", "1 to 16 antennas"])

    def test_length(self):
        for link in LINKS:
            with self.subTest(link):
                self.save(link)
                parts, instant = self.parts(), 2 * self.meta()["global"].get("core:num_channels", 1)
                whole = f"whole frames of {len(parts) // instant} "
                for data in parts[:-instant], parts + parts[:instant]:
                    self.unfit(data=data, saying=[f"length is {len(data) // instant} ", whole])
                self.unfit(data=[float("inf"), *parts[1:]], saying="infinity")

    def test_fields(self):
        for link, cases in {
            "coloured-noise": [
                {"link": "doa"},
                {"tbs": 1000},
                {"pilot": 4},
                {"k": 3},
                {"k": "64"},
                {"modulation": "bpsk"},
                {"noise": "ar:1.5"},
                {"noise": True},
                {"noise_filter": [[1, 0]]},
                {"noise_variance": -1},
                {"interleaver": [0, 1]},
                {"interleaver": [0] * 64},
                {"interleaver": "order.txt"},
                {"phase_deg": 30},
            ],
            "joint-source": [
                {"k": 100},
                {"source_code": "0:0.5,01:0.5"},
                {"constellation": [[1, 0], [-1, 0]]},
                {"pilot_symbols": [[1, 0]]},
                {"pilot_symbols": [[0, 0]] * 16},
                {"pilot_symbols": [1] * 16},
            ],
            "space-time": [
                {"channel_gains": None},
                {"channel_gains": [[1, 0]] * 11},
                {"noise_variance": None},
                {"pilots": 1},
                {"vectors": 25},
                {"gain": 1},
            ],
            "rotated-dfe": [{"k": 47}, {"carry_over": 1}, {"equaliser": "widely-linear"}],
            "doa": [
                {"positions": None},
                {"positions": [[0, 0], [1, 0], [2, 0]]},
                {"positions": [[0, 0], [0, 0]]},
                {"rate": 0.1},
                {"estimator": "da"},
                {"channel_gains": [[1, 0]]},
            ],
        }.items():
            self.save(link)
            for fields in cases:
                with self.subTest(link, **fields):
                    self.unfit(fields=fields, saying=f"softbit:{next(iter(fields))}")

    def test_other_recordings_and_files(self):
        self.link = "joint-source"
        self.encode()
        self.unfit(saying="not a field of the joint-source link")
        shutil.copy(self.dir / "block.sigmf-data", self.dir / "raw")
        self.refused("receive", self.link, "raw", "-o", "out", saying="SigMF")
        self.save("doa", "--pilots", 8)
        self.refused("doa", "block", "--array", "linear", saying="softbit:pilots")
