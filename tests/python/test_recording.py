"""A saved frame from the shell, from C and from Python; and recordings made as the manual says."""

import hashlib
import json
import re
import subprocess
import sys

import numpy as np
import transmitters
from harness import ROOT, SOFTBIT, CliTest
from softbit import (
    array,
    coloured_noise,
    interleaver,
    joint_source,
    qam,
    recording,
    rotated,
    sigmf,
    space_time,
)
from support import Case

IN_C = SOFTBIT.parents[2] / "examples/recording"

# The papers' links, at a point where frame 0 decodes and at one where it does not.
POINTS = {
    "coloured-noise": ("--snr", -10, -13),
    "joint-source": ("--ebn0", 2.5, 0.5),
    "space-time": ("--ebn0", 8, 3),
    "rotated-dfe": ("--snr", 15, -5),
    "doa": ("--snr", 4, -2),
}


class Recordings(CliTest):
    def save(self, link, db, *more):
        self.softbit("sim", link, POINTS[link][0], db, "--replay", 0, "--save", "f", *more)
        return self.read("f.bits")

    def in_shell(self, link, *more, status=0):
        self.report = self.json("receive", link, "f", "-o", "shell", *more, status=status)
        return self.read("shell")

    def in_python(self, name="f", **fields):
        return np.packbits(recording.receive(self.dir / name, **fields), axis=-1).tobytes()


class SavedFrames(Recordings):
    def in_c(self):
        command = [IN_C, "f.sigmf-meta", "f.sigmf-data", "c"]
        subprocess.run(command, cwd=self.dir, check=True, capture_output=True)
        return self.read("c")

    def test_the_shell_c_and_python_give_the_same_bits_right_or_wrong(self):
        for link, (_, good, bad) in POINTS.items():
            for db in good, bad:
                with self.subTest(link, db=db):
                    sent = self.save(link, db)
                    bits = self.in_shell(link, status=int(db == bad))
                    self.assertEqual(bits == sent, db == good)
                    self.assertEqual(self.in_c(), bits)
                    self.assertEqual(self.in_python(), bits)

    def test_with_pilots_and_other_options(self):
        self.write(
            "points.txt", "".join(f"{np.cos(a)} {np.sin(a)}\n" for a in np.arange(8) * 0.785)
        )
        self.write("taps.txt", "1\n2\n3\n4\n5\n6\n7\n")
        own = "--interleaver s-random:5 --bit-interleaver none"
        for link, db, more in [
            ("coloured-noise", -10, "--pilots 64 --noise ar:0.6+0.7j --order 2 --k 200"),
            ("coloured-noise", -5, "--noise-filter taps.txt --interleaver lte --k 200"),
            ("joint-source", 4, "--pilots 64 --scheme 2 --k 512 --source-code 0:0.6,11:0.4"),
            ("joint-source", 5, "--constellation points.txt --scheme 3 --k 512"),
            ("space-time", 12, "--pilots 9 --antennas 4 --streams 3 --fading-blocks 2"),
            ("space-time", 16, f"--pilots 2 --antennas 2 --cancellations 1 --stop crc24a {own}"),
            ("rotated-dfe", 15, "--pilots 4 --blocks 6 --equaliser widely-linear --carry-over"),
            ("rotated-dfe", 15, "--interleaver random --equaliser mmse"),
            ("doa", 8, f"--pilots 16 --rate 0.6 --array circular {own}"),
            ("doa", 4, "--channel estimated --rate 1/3"),
        ]:
            with self.subTest(more):
                sent = self.save(link, db, *more.split())
                self.assertEqual(self.in_shell(link), sent)
                self.assertEqual(self.in_python(), sent)
                self.assertEqual(self.in_python(engine="ref"), sent)

    def test_with_8_bit_metrics(self):
        long_enough = {"joint-source": [], "space-time": [], "doa": ["--snapshots", 2000]}
        long_enough["rotated-dfe"] = ["--algorithm", "scaled"]
        long_enough["coloured-noise"] = []
        for link, more in long_enough.items():
            with self.subTest(link):
                self.save(link, POINTS[link][2], "--metric-bits", 8, *more)
                bits = self.in_shell(link, status=1)
                self.assertEqual(self.in_python(), bits)
                self.assertNotEqual(self.in_python(metric_bits=16), bits)

    def test_both_take_the_phase_of_an_array_from_its_pilots(self):
        for db in -2, 0, 1:
            self.save("doa", db, "--pilots", 12, "--snapshots", 60, "--modulation", "64qam")
            self.assertEqual(self.in_python(), self.in_shell("doa", status=1))

    def test_the_stored_recordings(self):
        for link in POINTS:
            name = ROOT / "tests/cli/receive_v1_1" / link
            self.assertEqual(self.in_python(name), name.with_suffix(".bits").read_bytes())

    def test_what_does_not_fit_is_refused_by_name(self):
        self.save("rotated-dfe", 15)
        saved = sigmf.read(self.dir / "f")
        for changed, fields, saying in [
            (saved._replace(samples=saved.samples[:, :2]), {}, "core:num_channels"),
            (saved._replace(samples=saved.samples[1:]), {}, "length is 49"),
            (saved, {"link": "doa"}, "softbit:positions"),
            (saved, {"link": None}, "softbit:link"),
            (saved, {"tbs": 16}, "softbit:tbs"),
            (saved, {"channel_gains": [1, 1]}, "softbit:channel_gains"),
            (saved, {"noise_variance": None}, "softbit:noise_variance"),
            (saved, {"modulation": "bpsk"}, "softbit:modulation"),
            (saved, {"equaliser": "mmse", "passes": 3}, "softbit:passes"),
        ]:
            with self.assertRaisesRegex(ValueError, saying):
                recording.receive(changed, **fields)
        for link, fields, saying in [
            ("coloured-noise", {"predictor": "given"}, "softbit:predictor"),
            ("coloured-noise", {"phase_deg": 30}, "softbit:phase_deg"),
            ("space-time", {"channel_gains": np.ones((2, 2, 3))}, "softbit:channel_gains"),
        ]:
            with self.assertRaisesRegex(ValueError, saying):
                recording.receive(ROOT / "tests/cli/receive_v1_1" / link, **fields)

    def test_a_damaged_dataset_is_refused(self):
        self.save("rotated-dfe", 15)
        meta, data = json.loads(self.read("f.sigmf-meta")), self.read("f.sigmf-data")
        meta["global"]["core:sha512"] = hashlib.sha512(data).hexdigest()
        self.write("f.sigmf-meta", json.dumps(meta))
        self.assertEqual(self.in_python(), self.read("f.bits"))
        self.write("f.sigmf-data", data[::-1])
        self.assertRaisesRegex(ValueError, "core:sha512", self.in_python)


class OwnSignals(Recordings, Case):
    def setUp(self):
        Recordings.setUp(self)
        Case.setUp(self)

    def decodes(self, link, samples, bits, *more, **fields):
        """As floats at an odd gain, and as each kind of integer."""
        sent = np.packbits(bits, axis=-1).tobytes()
        sigmf.write(self.dir / "f", samples * 3e-4, link=link, **fields)
        meta = json.loads(self.read("f.sigmf-meta"))
        parts = np.stack([samples.real, samples.imag], -1)
        parts /= np.abs(parts).max()
        for datatype, data in [
            ("cf32_le", self.read("f.sigmf-data")),
            ("ci16_be", np.round(9000 * parts).astype(">i2").tobytes()),
            ("cu8", np.round(128 + 127 * parts).astype("u1").tobytes()),
        ]:
            with self.subTest(link, datatype=datatype):
                meta["global"]["core:datatype"] = datatype
                self.write("f.sigmf-meta", json.dumps(meta))
                self.write("f.sigmf-data", data)
                self.assertEqual(self.in_shell(link, *more), sent)
                if not more:
                    self.assertEqual(self.in_python(), sent)

    def test_the_example_in_the_manual(self):
        (code,) = re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs/receive.md").read_text())
        subprocess.run([sys.executable, "-c", code], cwd=self.dir, check=True)
        report = self.json("receive", "space-time", "mine", "-o", "out")
        self.assertEqual(self.read("out"), self.in_python("mine"))
        self.assertEqual(report["frames"], 4)

    def test_antennas_with_a_channel_file_and_with_pilots(self):
        link = space_time.Link(
            space_time.published_code(480), 2, 3, fading_blocks=2, modulation="16qam"
        )
        bits, channels = self.bits(4, link.k), self.noise((4, 2, 3, 2), 50)
        data = link.transmit(bits).reshape(4, 2, 30, 2)
        fields = {"streams": 2, "vectors": 60, "fading_blocks": 2, "modulation": "16qam"}

        def through(sent):
            return self.noisy(sent @ channels.swapaxes(2, 3), 1).reshape(-1, 3)

        np.save(self.dir / "h.npy", channels)
        more = "--channel-gains", "h.npy", "--noise-variance", 1
        self.decodes("space-time", through(data), bits, *more, **fields)
        self.decodes(
            "space-time", through(data), bits, channel_gains=channels, noise_variance=1, **fields
        )
        for pilots, stated in [
            (recording.pilot_symbols(8, 2), {"pilots": 8}),
            (own := self.noise((12, 2), 1), {"pilot_symbols": own}),
        ]:
            sent = np.concatenate([np.broadcast_to(pilots, (4, 2, *pilots.shape)), data], axis=2)
            self.decodes("space-time", through(sent), bits, **fields, **stated)

    def test_rotated_frames_with_pilots(self):
        bits, gains = self.bits(5, 148), np.exp(2j * self.rng.normal(size=(5, 1, 3))) * [1, 0.3, 2]
        pilots = np.broadcast_to(recording.pilot_symbols(8), (5, 8, 3))
        sent = np.concatenate([pilots, rotated.Link(148, 3).transmit(bits)], axis=1)
        self.decodes("rotated-dfe", self.noisy(sent * gains, 0.1).reshape(-1, 3), bits, pilots=8)

    def test_coloured_noise_with_pilots_and_a_new_gain_in_each_frame(self):
        order, bits = interleaver.random(200, seed=9), self.bits(3, 200)
        data = coloured_noise.Link(order, 1, modulation="qpsk").transmit(bits)
        sent = np.hstack([np.tile(recording.pilot_symbols(64).T, (3, 1)), data])
        noise = np.convolve(self.noise((sent.size,), 0.2), 0.95 ** np.arange(100))[: sent.size]
        samples = (sent * [[1], [2j], [-1 + 1j]]).ravel() + noise
        fields = {"k": 200, "modulation": "qpsk", "interleaver": order, "pilots": 64}
        self.decodes("coloured-noise", samples, bits, **fields)

    def test_a_source_that_moves(self):
        code, positions = recording.doa_code(400, 0.6), array.circular(5, 0.4)
        bits, degrees = self.bits(3, code.k), [-100, 10, 135]
        sent = np.hstack(
            [
                np.tile(recording.pilot_symbols(20).T, (3, 1)),
                qam.modulate(code.encode(bits), "qpsk"),
            ]
        )
        waves = sent[..., None] * array.steer(positions, np.radians(degrees))[:, None] * 1j
        fields = {"modulation": "qpsk", "rate": 0.6, "snapshots": 200, "positions": positions}
        self.decodes("doa", self.noisy(waves, 1).reshape(-1, 5), bits, pilots=20, **fields)
        self.same([frame["angle_deg"] for frame in self.report["results"]], degrees, 2)


class TransmittersOfTheManual(Recordings, Case):
    def setUp(self):
        Recordings.setUp(self)
        Case.setUp(self)

    def decodes(self, link, samples, bits, *more, **fields):
        sigmf.write(self.dir / "f", samples, link=link, **fields)
        self.assertEqual(self.in_shell(link, *more), np.packbits(bits).tobytes())

    def test_coloured_noise(self):
        for width, modulation in (1, "bpsk-real"), (2, "qpsk"):
            bits, order = self.bits(33), self.rng.permutation(33)
            sent = transmitters.coloured_noise(bits, width, order)
            link = coloured_noise.Link(order, 1, modulation=modulation)
            self.same(sent, link.transmit(bits), 1e-6)
            self.decodes(
                "coloured-noise", sent, bits, k=33, modulation=modulation, interleaver=order
            )

    def test_joint_source(self):
        for width, modulation in (2, "qpsk"), (4, "16qam"), (6, "64qam"):
            for scheme, mapping in (1, "standard"), (2, "prioritised"):
                bits = self.bits(104)
                code = transmitters.joint_source_bits(bits, width, prioritised=scheme == 2)
                sent = transmitters.modulate(code, width)
                link = joint_source.Link(None, 104, modulation=modulation, mapping=mapping)
                self.same(sent, link.transmit(bits), 1e-6)
                self.decodes(
                    "joint-source", sent, bits, k=104, modulation=modulation, scheme=scheme
                )

    def test_rotated(self):
        for width, modulation, blocks, f in (1, "bpsk-real", 5, 1 / 5), (4, "16qam", 2, 1 / 4):
            bits, order = self.bits(10 * width * blocks - 3), self.rng.permutation(20 * width)
            sent = transmitters.rotated(bits, width, blocks, order, (0o15, 0o17), f)
            code = {"modulation": modulation, "rotation": "full-diversity", "constraint_length": 4}
            link = rotated.Link(bits.size, blocks, interleavers=[order] * blocks, **code)
            self.same(sent, link.transmit(bits), 1e-5)
            sent = np.vstack([np.tile(transmitters.pilots(4), blocks), sent])
            self.decodes(
                "rotated-dfe", sent, bits, k=bits.size, interleaver=order, pilots=4, **code
            )

    def test_doa(self):
        positions = array.circular(3, 0.3)
        for count, rate in (50, 0.5), (77, 0.75), (41, 0.33):
            k, parities = transmitters.doa_sizes(4 * count, rate)
            bits, order, places = self.bits(k), *map(self.rng.permutation, (k, k + parities + 12))
            sent = transmitters.doa(bits, 4, 4 * count, rate, order, places)
            code = recording.doa_code(
                4 * count, rate, turbo_interleaver=order, bit_interleaver=places
            )
            padded = np.r_[code.encode(bits), np.zeros(4 * count - places.size, int)]
            self.same(sent, qam.modulate(padded, "16qam"), 1e-6)
            fields = {"interleaver": order, "bit_interleaver": places, "positions": positions}
            waves = sent[:, None] * array.steer(positions, 1)
            self.decodes("doa", waves, bits, snapshots=count, rate=rate, **fields)

    def two_streams(self):
        """Two frames, as (2, vectors, streams); their bits; and their fields."""
        bits, order, places = self.bits(2, 118), *map(self.rng.permutation, (120, 240))
        sent = np.stack([transmitters.space_time(u, 4, 2, order, places) for u in bits])
        sizes = {"streams": 2, "vectors": 30, "modulation": "16qam"}
        return sent, bits.ravel(), {**sizes, "interleaver": order, "bit_interleaver": places}

    def test_space_time(self):
        sent, bits, fields = self.two_streams()
        framed = np.concatenate([[transmitters.pilots(5, 2)] * 2, sent], axis=1).reshape(-1, 2)
        self.same(framed[:5], recording.pilot_symbols(5, 2), 1e-9)
        sigmf.write(self.dir / "f", framed, link="space-time", pilots=5, **fields)
        self.in_shell("space-time")
        self.same(recording.receive(self.dir / "f").ravel(), bits)

    def test_a_file_of_gains_is_read_in_its_shape_or_refused(self):
        sent, bits, fields = self.two_streams()
        channel = self.noise((3, 2), 1)
        samples = (sent @ channel.T).reshape(-1, 3)
        sigmf.write(self.dir / "f", samples, link="space-time", noise_variance=1e-3, **fields)
        wanted = np.packbits(bits.reshape(2, -1), axis=-1).tobytes()

        def saved(values, heading=None):
            if heading is None:
                np.save(self.dir / "h.npy", values)
                return "--channel-gains", "h.npy"
            np.savetxt(self.dir / "h.csv", values, delimiter=",", header=heading)
            return "--channel-gains", "h.csv"

        parts = channel.view(float)
        for form in [
            [channel],
            [np.asfortranarray(channel)],
            [channel.ravel()],
            [np.stack([channel] * 2)[:, None]],
            [np.stack([channel.ravel()] * 2)],
            [channel, ""],
            [channel.reshape(1, -1), ""],
            [parts.reshape(-1, 2), "I,Q"],
            [parts, "I0,Q0,I1,Q1"],
        ]:
            self.assertEqual(self.in_shell("space-time", *saved(*form)), wanted)
        command = "receive", "space-time", "f", "-o", "out"
        for form, saying in [
            ([channel.T], "1 x 3 x 2"),
            ([channel.T, ""], "1 x 3 x 2"),
            ([np.stack([channel] * 2, axis=-1)], "1 x 3 x 2"),
            ([np.stack([channel.real] * 2)], "I and Q"),
            ([parts, ""], "I and Q"),
        ]:
            self.refused(*command, *saved(*form), saying=saying)
            if len(form) == 1 and np.iscomplexobj(form[0]):
                with self.assertRaisesRegex(ValueError, "softbit:channel_gains"):
                    self.in_python(channel_gains=form[0])
        doubles = self.write("h.raw", np.tile(channel, (20, 1)).tobytes())
        self.refused(*command, "--channel-gains", doubles, saying="text or .npy")
        pilots = transmitters.pilots(8, 2).T
        self.refused(*command, "--pilot-symbols", saved(pilots)[1], saying="streams: 2")
        with self.assertRaisesRegex(ValueError, "softbit:pilot_symbols"):
            self.in_python(pilot_symbols=pilots)

    def test_a_wrong_link_is_doubtful_though_the_noise_is_unknown(self):
        bits, order = self.bits(10, 104), self.rng.permutation(104)
        coloured = {"k": 104, "modulation": "qpsk", "interleaver": order}
        joint = {"k": 104, "modulation": "qpsk", "scheme": 1}
        codes = [transmitters.joint_source_bits(u, 2, prioritised=False) for u in bits]
        for link, sent, fields, wrong in [
            (
                "coloured-noise",
                np.concatenate([transmitters.coloured_noise(u, 2, order) for u in bits]),
                coloured,
                ["--interleaver", "none"],
            ),
            ("joint-source", transmitters.modulate(codes, 2), joint, ["--scheme", 2]),
        ]:
            self.decodes(link, 40 * self.noisy(sent, 0.03), bits, **fields)
            for scale in [], ["--unit", 40]:
                self.in_shell(link, *wrong, *scale, status=1)
                self.assertEqual(self.report["doubtful"], 10)

    def test_a_noise_variance_of_0_is_unknown_at_an_array(self):
        self.save("doa", -1)
        unknown = self.in_python(noise_variance=None)
        self.assertEqual(self.in_python(noise_variance=0), unknown)
        self.assertEqual(self.in_shell("doa", "--noise-variance", 0, status=1), unknown)
        self.assertEqual(self.report["results"][0]["unit"], 1)
