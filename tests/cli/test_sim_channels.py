"""The user's constellation, interleaver and noise filter, and the kinds of fading."""

import cmath
import json
import math
import re

from harness import ROOT, CliTest, unpack


def tail(ratio):
    return math.erfc(math.sqrt(ratio)) / 2


def over_rician_power(function, k):
    """The mean over |h|^2, from its density with Bessel's I0 as a series."""
    total, step = 0, 0.002
    for amplitude in (step * (i + 0.5) for i in range(2500)):
        power = amplitude**2
        term = bessel = 1
        for n in range(1, 80):
            term *= k * (k + 1) * power / n**2
            bessel += term
        density = (k + 1) * math.exp(-k - (k + 1) * power) * bessel
        total += function(power) * density * 2 * amplitude * step
    return total


class ChannelTest(CliTest):
    def point(self, words, *more):
        return self.json("sim", *words.split(), *more, "--threads", 1)["points"][0]

    def points_file(self, points):
        return self.write("points.txt", "I,Q\n" + "".join(f"{p.real},{p.imag}\n" for p in points))

    def saved(self, words):
        self.softbit("sim", *words.split(), "--replay", 0, "--save", "f")
        return json.loads(self.read("f.sigmf-meta"))["global"]


class Fading(ChannelTest):
    def test_rician_against_its_closed_form(self):
        for k, modulation in (0, "bpsk"), (3, "qpsk"), (10, "bpsk"):
            how = f"uncoded --ebn0 6 --max-frames 500 --modulation {modulation}"
            point = self.point(how, "--fading", "rician", "--k-factor", k)
            exact = over_rician_power(lambda power: tail(power * 10**0.6), k)
            self.assertAlmostEqual(point["exact_ber"] / exact, 1, delta=0.001)
            self.assertAlmostEqual(point["ber"] / exact, 1, delta=0.05)

    def test_blocks_against_the_closed_form_of_the_frame_error_rate(self):
        for blocks, k, fading in (
            (1, 0, "rayleigh"),
            (3, 0, "rayleigh"),
            (2, 4, "rician --k-factor 4"),
        ):
            how = f"uncoded --k 60 --ebn0 12 --max-frames 20000 --fading {fading}"
            point = self.point(how, "--fading-blocks", blocks)
            run = 60 // blocks
            clean = over_rician_power(lambda power, n=run: (1 - tail(power * 10**1.2)) ** n, k)
            self.assertAlmostEqual(point["fer"], 1 - clean**blocks, delta=0.012)

    def gains(self, more):
        """[block][antenna][stream], at a mean power of 1."""
        how = "space-time --ebn0 60 --antennas 3 --streams 2 --vectors 4000 --fading-blocks 4000"
        pairs = self.saved(f"{how} --iterations 1 {more}")["softbit:channel_gains"]
        h = [complex(*pair) * math.sqrt(2) for pair in pairs]
        return [[h[i + 2 * a : i + 2 * a + 2] for a in range(3)] for i in range(0, len(h), 6)]

    def test_the_covariance_and_the_mean_of_the_antennas_gains(self):
        for k in 0, 3:
            more = f"--fading rician --k-factor {k}" if k else ""
            gains = self.gains(f"--receive-correlation 0.8 --transmit-correlation 0.4 {more}")
            direct = math.sqrt(k / (k + 1))
            places = [(a, s) for a in range(3) for s in range(2)]
            for a, s in places:
                self.assertAlmostEqual(sum(h[a][s] for h in gains) / 4000, direct, delta=0.05)
                for b, t in places:
                    found = sum((h[a][s] - direct) * (h[b][t] - direct).conjugate() for h in gains)
                    wanted = 0.8 ** abs(a - b) * 0.4 ** abs(s - t)
                    self.assertAlmostEqual(found / 4000 * (k + 1), wanted, delta=0.06)

    def test_the_outage_of_two_correlated_antennas_against_its_closed_form(self):
        for end, r in ("receive", 0.9), ("transmit", 0.6):
            pairs = [
                (h[0][0], h[1][0] if end == "receive" else h[0][1])
                for h in self.gains(f"--{end}-correlation {r}")
            ]
            for level in 0.3, 1, 3:
                found = sum(abs(a) ** 2 + abs(b) ** 2 < level for a, b in pairs) / len(pairs)
                strong, weak = (power * math.exp(-level / power) for power in (1 + r, 1 - r))
                self.assertAlmostEqual(found, 1 - (strong - weak) / (2 * r), delta=0.02)

    def test_mimo_and_rotated_take_them(self):
        mimo = "mimo --k 256 --ebn0 11 --max-frames 200"
        plain = self.point(mimo)["fer"]
        for more in (
            "--fading-blocks 1",
            "--receive-correlation 0.9",
            "--fading rician --k-factor 9",
        ):
            self.assertGreater(self.point(f"{mimo} {more}")["fer"], plain + 0.1, more)
        rotated = "rotated-dfe --snr 6 --max-frames 256"
        steady = self.point(rotated, "--fading", "rician", "--k-factor", 100)
        self.assertLess(steady["fer"], self.point(rotated)["fer"] / 5)
        self.assertNotIn("outage", steady)


class Own(ChannelTest):
    def test_a_table_of_qam_at_any_scale_gives_its_counts(self):
        sign = [1, -1]
        points = [
            7 * complex(sign[n >> 3] * (1 + 2 * (n >> 1 & 1)), sign[n >> 2 & 1] * (1 + 2 * (n & 1)))
            for n in range(16)
        ]
        table = self.points_file(points)
        for how in [
            "uncoded --ebn0 4",
            "turbo --k 256 --ebn0 1",
            "convolutional --ebn0 2",
            "ldpc --k 300 --sent-bits 600 --ebn0 1",
            "polar --snr -3",
            "mimo --k 256 --ebn0 5",
            "joint-source --k 256 --ebn0 0 --iterations 1",
        ]:
            with self.subTest(how):
                usual = self.point(how, "--max-frames", 40, "--modulation", "16qam")["bit_errors"]
                own = self.point(how, "--max-frames", 40, "--constellation", table)["bit_errors"]
                self.assertGreater(usual, 200)
                self.assertAlmostEqual(own / usual, 1, delta=0.05)

    def test_8psk_against_its_closed_form(self):
        places = {n ^ n >> 1: cmath.exp(2j * math.pi * n / 8) for n in range(8)}
        table = self.points_file([places[label] for label in range(8)])
        point = self.point("uncoded --ebn0 7 --max-frames 500 --constellation", table)
        nearest = 2 / 3 * tail(3 * 10**0.7 * math.sin(math.pi / 8) ** 2)
        self.assertAlmostEqual(point["ber"] / nearest, 1, delta=0.05)

    def test_an_interleaver_by_name_and_from_a_file(self):
        for how, option in [
            ("coloured-noise --snr -12 --k 200", "interleaver"),
            ("rotated-dfe --snr 2", "interleaver"),
            ("space-time --ebn0 2 --antennas 2 --vectors 100", "interleaver"),
            ("space-time --ebn0 2 --antennas 2 --vectors 100", "bit-interleaver"),
            ("doa --snr -1", "interleaver"),
            ("doa --snr -1", "bit-interleaver"),
        ]:
            with self.subTest(how, option=option):
                order = self.saved(f"{how} --{option} s-random:4")[
                    f"softbit:{option}".replace("-", "_")
                ]
                named = self.read("f.sigmf-data")
                self.write("order.txt", "\n".join(map(str, order)))
                self.saved(f"{how} --{option} order.txt")
                self.assertEqual(self.read("f.sigmf-data"), named)
                self.saved(how)
                self.assertNotEqual(self.read("f.sigmf-data"), named)

    def test_a_bit_interleaver_spreads_a_fade(self):
        how = "convolutional --k 94 --ebn0 8 --fading rayleigh --fading-blocks 8 --max-frames 2000"
        self.write("rows.txt", "\n".join(str(place % 25 * 8 + place // 25) for place in range(200)))
        none, rows = (self.point(how, "--bit-interleaver", b)["fer"] for b in ["none", "rows.txt"])
        self.assertLess(rows, none / 20)
        mimo = "mimo --k 256 --ebn0 12 --max-frames 100 --bit-interleaver"
        self.assertEqual(self.point(mimo, "random")["frame_errors"], 0)

    def test_the_noise_has_the_filters_autocorrelation_at_each_antenna(self):
        self.write("taps.txt", "3\n4j\n")
        self.saved(
            "doa --snr -40 --antennas 2 --snapshots 8000 --iterations 1 --noise-filter taps.txt"
        )
        parts = unpack("f", self.read("f.sigmf-data"))
        noise = [complex(i, q) / 100 for i, q in zip(parts[::2], parts[1::2])]
        for distance, wanted in (0, 1), (1, 0), (2, 0.48j), (4, 0):
            found = sum(a * b.conjugate() for a, b in zip(noise[distance:], noise)) / len(noise)
            self.assertAlmostEqual(found, wanted, delta=0.03)

    def test_coloured_noise_keeps_the_bit_error_rate_and_bunches_the_errors(self):
        how = "uncoded --k 100 --ebn0 4 --max-frames 8000"
        white, coloured = self.point(how), self.point(how, "--noise", "ar:0.95")
        self.assertAlmostEqual(coloured["ber"] / coloured["exact_ber"], 1, delta=0.08)
        self.assertLess(coloured["fer"], white["fer"] - 0.2)
        for other in (
            "mimo --k 256 --ebn0 5",
            "joint-source --k 256 --ebn0 0",
            "rotated-dfe --snr 0",
            "chain-doa --snr -2",
        ):
            counts = [
                self.point(other, "--max-frames", 8, *m)["bit_errors"]
                for m in ([], ["--noise", "ar:0.9"])
            ]
            self.assertNotEqual(*counts)


class Manual(CliTest):
    def test_the_table_of_options_has_every_scenario_and_is_true(self):
        page = (ROOT / "docs/simulation.md").read_text()
        names, table = re.findall(r"(?m)^\| scenario \|.*\n(?:\|.*\n)+", page)
        heading, _, *rows = (line.split("|")[1:-1] for line in table.splitlines())
        options = [(re.findall(r"--[a-z-]+", h) or ["--receive-correlation"])[0] for h in heading]
        listed = set()
        for row in rows:
            for scenario in re.findall(r"`(.*?)`", row[0]):
                listed.add(scenario)
                usage = self.softbit("sim", scenario, "--help").stdout.decode()
                found = re.findall(r"(?m)^ +(--[a-z-]+)", usage)
                self.assertEqual("--noise-filter" in found, scenario != "uplink", scenario)
                for option, cell in zip(options[1:], row[1:]):
                    has = cell.strip() in ("yes", "custom codes")
                    self.assertEqual(option in found, has, f"{scenario} {option}")
        first_cells = "".join(line.split("|")[1] for line in names.splitlines())
        self.assertEqual(listed, set(re.findall(r"`(.*?)`", first_cells)))


class Records(ChannelTest):
    def test_results_of_the_first_release_go_on_as_if_they_were_new(self):
        stored = json.loads((ROOT / "tests/cli/sim_links_v1.json").read_text())
        for how, results in stored.items():
            with self.subTest(how):
                self.write("r.json", json.dumps(results))
                resumed = self.point(how, "--max-frames", 40, "-o", "r.json")
                fresh = self.point(how, "--max-frames", 40)
                for key in "frames", "frame_errors", "bit_errors":
                    self.assertEqual(resumed[key], fresh[key])

    def test_a_run_does_not_go_on_after_a_change(self):
        files = {"points.txt": "1j\n-1j\n", "order.txt": "", "taps.txt": "1\n2\n"}
        files["order.txt"] = "\n".join(map(str, range(132)))
        changes = {
            "points.txt": "-1j\n1j\n",
            "order.txt": "\n".join(map(str, reversed(range(132)))),
            "taps.txt": "2\n1\n",
        }
        options = {
            "--constellation": "points.txt",
            "--bit-interleaver": "order.txt",
            "--noise-filter": "taps.txt",
            "--fading": "rician",
            "--k-factor": 2,
            "--fading-blocks": 4,
        }

        def run(**other):
            words = [x for pair in {**options, **other}.items() if pair[1] for x in pair]
            return [
                "sim",
                "turbo",
                "--k",
                40,
                "--ebn0",
                3,
                "--max-frames",
                20,
                "-o",
                "r.json",
                *words,
            ]

        for name, text in files.items():
            self.write(name, text)
        self.softbit(*run())
        self.softbit(*run())
        for name, text in changes.items():
            self.write(name, text)
            self.refused(*run(), saying=["earlier content", name])
            self.write(name, files[name])
        for option, value in ("--k-factor", 3), ("--fading-blocks", None), ("--noise-filter", None):
            self.refused(*run(**{option: value}), saying=["holds results for", option])
        mimo = "sim", "mimo", "--k", 40, "--ebn0", 3, "--max-frames", 4, "-o", "m.json"
        self.softbit(*mimo)
        self.refused(*mimo, "--receive-correlation", 0.5, saying="--receive-correlation")

    def test_what_makes_no_sense_is_refused_by_name(self):
        table = self.points_file([cmath.exp(1j * n) for n in range(8)])
        for words, saying in [
            (f"space-time --constellation {table}", "standard modulations"),
            (f"doa --constellation {table}", "not for softbit sim doa"),
            (f"joint-source --constellation {table}", "schemes 1 and 3"),
            (f"turbo --constellation {table} --modulation qpsk", "no modulation"),
            ("joint-source --interleaver random", "no interleaver"),
            ("uncoded --bit-interleaver random", "fixed places"),
            ("space-time --spread 9 --interleaver random", "of your own"),
            ("coloured-noise --fading rayleigh", "does not fade"),
            ("rotated-dfe --fading-blocks 3", "--blocks"),
            ("turbo --receive-correlation 0.5", "no matrix"),
            ("turbo --k-factor 3", "rician"),
            ("mimo --fading rician", "--k-factor"),
            ("turbo --fading-blocks 3", "--fading rayleigh"),
            ("uncoded --fading-blocks 9 --k 8 --fading rayleigh", "at most"),
            (f"turbo --noise-filter {table} --noise ar:0.5", "no other model"),
            ("space-time --pilots 8", "16 streams"),
        ]:
            self.refused("sim", *words.split(), saying=[words.split()[1], saying])
