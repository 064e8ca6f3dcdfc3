"""`softbit cell-search`, on recordings from real radios and on cells that NumPy makes."""

import json
import os
import subprocess
from xml.etree import ElementTree

import pytest
from harness import SOFTBIT, CliTest, isas

np = pytest.importorskip("numpy")
from lte_cells import Cell, noise, record  # noqa: E402

RATE = "--sample-rate=1.92e6"
NEAR = "--max-offset=0"  # which is much the faster


def cf32(samples):
    return samples.astype(np.complex64).tobytes()


def integers(samples, kind, rms):
    limits = np.iinfo(kind)
    parts = samples.view(float) * rms / samples.view(float).std() + (limits.min + limits.max) / 2
    return np.clip(np.rint(parts), limits.min, limits.max).astype(kind).tobytes()


def noisy(signal, snr_db=10, **options):
    return signal + noise(len(signal), snr_db, **options)


class CellSearch(CliTest):
    def cells(self, data, *options):
        report = self.json("cell-search", "-", *options, stdin=data)
        self.assertEqual(report["undecoded"], [])
        return report["cells"]

    def matches(self, found, cell, offset=0, tolerance=100):
        wanted = {
            "cell_id": cell.cell_id,
            "duplex": "tdd" if cell.tdd else "fdd",
            "cyclic_prefix": "extended" if cell.extended else "normal",
            "ports": cell.ports,
            "resource_blocks": cell.resource_blocks,
            "mib": f"{cell.mib(found['frame_number']):06x}",
            "phich_duration": "normal",
            "phich_resource": "1",
        }
        self.assertEqual({key: found[key] for key in wanted}, wanted)
        self.assertAlmostEqual(found["frequency_offset_hz"], offset, delta=tolerance)

    def finds(self, cell, data, *options, **expected):
        (found,) = self.cells(data, *options)
        self.matches(found, cell, **expected)
        return found

    def test_real_recordings(self):
        for name, rate, wanted, offset in [
            ("hackrf_806MHz.ci8", 19.2e6, (300, "fdd", 2, 50), 7e3),
            ("hackrf_2360MHz.ci8", 19.2e6, (363, "tdd", 2, 100), 31e3),
            ("rtlsdr_796MHz.cu8", 1.92e6, (360, "fdd", 2, 50), -49e3),
            ("srsran_10ms.cf32", 1.92e6, (150, "fdd", 2, 50), 0),
        ]:
            with self.subTest(name):
                path = self.shared(f"raw/{name}")
                options = f"--sample-rate={rate}", f"--sample-format={path.suffix[1:]}"
                cells = self.json("cell-search", path, *options)["cells"]
                (cell,) = [cell for cell in cells if cell["cell_id"] == wanted[0]]
                keys = "cell_id", "duplex", "ports", "resource_blocks"
                self.assertEqual(tuple(cell[key] for key in keys), wanted)
                self.assertAlmostEqual(cell["frequency_offset_hz"], offset, delta=1e3)
        self.assertEqual(cell["mib"], "681c00")

    def test_a_real_radio_that_hears_no_cell(self):
        path = self.shared("raw/hackrf_noise.ci8")
        report = self.json("cell-search", path, RATE, "--sample-format=ci8", status=1)
        self.assertEqual(report["cells"] + report["undecoded"], [])

    def test_every_kind_of_cell(self):
        kinds = [(t, e, p) for t in (False, True) for e in (False, True) for p in (1, 2, 4)]
        for i, kind in enumerate(kinds):
            cell = Cell(503 - 43 * i, *kind, [6, 15, 25, 50, 75, 100][i % 6], first_frame=93 * i)
            with self.subTest(cell):
                offset = 1350 * i - 7400
                data = cf32(noisy(record(cell, offset=offset, seed=i), 6, seed=i))
                found = self.finds(cell, data, RATE, "--max-offset=7500", offset=offset)
                self.assertAlmostEqual(found["snr_db"], 6, delta=2)
                self.assertEqual(found["frame_number"], (93 * i + 1) % 1024)
                self.assertAlmostEqual(found["frame_start_seconds"], 5e-4, delta=1e-6)

    def test_a_weak_cell_at_the_limits_of_carrier_and_clock(self):
        cell = Cell(77, echoes=(1e-6,))
        signal = record(cell, rate=2.048e6, seconds=0.08, offset=-100e3, ppm=220)
        data = integers(noisy(signal, -6, rate=2.048e6), np.uint8, 20)
        self.finds(cell, data, "--sample-rate=2.048e6", "--sample-format=cu8", offset=-100e3)

    def test_the_default_reach_covers_a_cheap_crystal_at_2600_mhz(self):
        cell = Cell(29, tdd=True)
        for offset in -150e3, 136e3:
            data = cf32(noisy(record(cell, offset=offset, ppm=-offset / 2600)))
            self.finds(cell, data, RATE, offset=offset)

    def test_swapped_i_and_q(self):
        for cell in Cell(90), Cell(91, tdd=True), Cell(92, ports=4):  # each primary signal
            signal = noisy(record(cell, offset=3e3))
            for samples, swapped in (signal, False), (1j * signal.conj(), True):
                with self.subTest(cell, swapped=swapped):
                    done = self.softbit(
                        "cell-search", "-", RATE, NEAR, "--json", stdin=cf32(samples)
                    )
                    report = json.loads(done.stdout)
                    (found,) = report["cells"]
                    self.matches(found, cell, -3e3 if swapped else 3e3)
                    self.assertEqual(report["iq_swapped"], swapped)
                    self.assertEqual(b"swapped" in done.stderr, swapped)

    def test_cells_that_come_after_a_steady_one(self):
        """One joins it, and then the radio is retuned to another, which only one window holds."""
        steady, joining, retuned = Cell(10), Cell(21), Cell(32)
        signal = np.tile(record(steady, seconds=0.04, start=0, offset=-20e3), 7)[:500_000]
        for cell, offset, first in (joining, -20e3, 200_000), (retuned, 20e3, len(signal)):
            burst = record(cell, offset=offset)
            signal = np.pad(signal, (0, max(first + len(burst) - len(signal), 0)))
            signal[first : first + len(burst)] += burst
        signal = noisy(np.pad(signal, (0, 180_000)))
        for samples, sign in (signal, 1), (signal.conj(), -1):
            found = self.cells(cf32(samples), RATE, "--max-offset=20e3")
            found.sort(key=lambda one: one["cell_id"])
            self.assertEqual(len(found), 3)
            for one, cell, offset in zip(found, [steady, joining, retuned], [-20e3, -20e3, 20e3]):
                self.matches(one, cell, sign * offset, tolerance=300)

    def test_ten_milliseconds_that_start_anywhere(self):
        cell = Cell(8, tdd=True, first_frame=1022)
        for start in 0, 0.0003, 0.00064, 0.00118, 0.0097:  # within each of its signals
            with self.subTest(start):
                self.finds(cell, cf32(noisy(record(cell, seconds=0.01, start=start))), RATE, NEAR)

    def test_beside_a_louder_carrier_at_an_odd_rate(self):
        cell, rate = Cell(301, resource_blocks=6), 5_000_001
        beside = record(Cell(14), rate=rate, offset=1.4e6, start=0.003)
        data = integers(record(cell, rate=rate, offset=99e3) + 10 * beside, np.int16, 3000)
        self.finds(cell, data, f"--sample-rate={rate}", "--sample-format=ci16", offset=99e3)

    def test_any_level(self):
        cell = Cell(150, load=0.2)
        signal = noisy(record(cell))
        for name, data, kind in [
            ("tiny", cf32(1e-35 * signal), "cf32"),
            ("huge", cf32(1e35 * signal), "cf32"),
            ("under one step", integers(signal, np.int8, 0.4), "ci8"),
            ("clipped", integers(signal, np.int16, 1e6), "ci16"),
        ]:
            with self.subTest(name):
                self.finds(cell, data, RATE, NEAR, f"--sample-format={kind}")

    def test_what_else_a_radio_hears(self):
        cell = Cell(411, tdd=True)
        signal = noisy(record(cell, seconds=0.02, offset=3e3))
        time = np.arange(len(signal))
        for name, samples in [
            ("DC", signal + 1e5),
            ("tones", signal + 200 * np.exp(0.4j * time) + 50 * np.exp(-1.01j * time)),
            ("a click", signal + 1e12 * (time == 7000)),
            ("a handset", noisy(record(Cell(411, True, uplink=100), seconds=0.02, offset=3e3))),
        ]:
            with self.subTest(name):
                found = self.finds(cell, cf32(samples), RATE, NEAR, offset=3e3)
                self.assertGreater(found["snr_db"], 6)

    def test_several_cells_come_strongest_first(self):
        cells = [Cell(100), Cell(101, ports=4), Cell(7, tdd=True, ports=1, load=0.3)]
        signal = sum(
            gain * record(cell, seconds=0.04, start=start, seed=cell.cell_id)
            for cell, gain, start in zip(cells, [1, 0.75, 0.6], [0.0095, 0.0095, 0.007])
        )
        found = self.cells(cf32(signal), RATE, NEAR)
        self.assertEqual(len(found), len(cells))
        for one, cell in zip(found, cells):
            self.matches(one, cell)

    def test_a_cell_that_starts_late_and_ends_early(self):
        cell = Cell(33)
        signal = np.concatenate([np.zeros(100_000), noise(190_000, 90), noisy(record(cell))])
        data = cf32(np.concatenate([signal, noise(30_000, 10)]))
        found = self.finds(cell, data, RATE, NEAR)
        self.assertAlmostEqual(found["frame_start_seconds"], 290_000 / 1.92e6 + 5e-4, delta=1e-6)
        report = self.json("cell-search", "-", RATE, NEAR, "--seconds=0.1", stdin=data, status=1)
        self.assertEqual(report["searched_seconds"], 0.1)

    def test_a_cell_without_its_mib_is_listed_apart(self):
        signal = noisy(record(Cell(200), seconds=0.02, start=0))
        signal[np.arange(len(signal)) % 19200 // 960 == 1] = 0
        report = self.json("cell-search", "-", RATE, NEAR, stdin=cf32(signal), status=1)
        self.assertEqual(report["cells"], [])
        self.assertEqual([cell["cell_id"] for cell in report["undecoded"]], [200])

    def test_no_cell(self):
        for samples in noise(40_000, 0), np.zeros(20_000), np.ones(20_000), noise(1, 0):
            done = self.softbit("cell-search", "-", RATE, stdin=cf32(samples), status=1)
            self.assertRegex(done.stderr.decode(), r"\Asoftbit: [^\n]*no cell[^\n]*\n\Z")
            self.assertFalse(done.stdout)

    def test_no_cell_in_what_repeats_like_one(self):
        time = np.arange(38_400)
        for name, samples in [
            ("a loop of noise", np.tile(noise(9600, 0), 4)),
            ("a chirp", np.exp(1j * np.pi * (time % 128) ** 2 / 128)),
            ("clicks", time % 960 == 0),
            ("a cell at another rate", record(Cell(1), rate=2e6, seconds=0.02)),
        ]:
            with self.subTest(name):
                report = self.json("cell-search", "-", RATE, stdin=cf32(samples), status=1)
                self.assertEqual(report["cells"] + report["undecoded"], [])
                self.assertFalse(report["iq_swapped"])

    def recording(self, data, fields):
        self.write("r.sigmf-data", data)
        fields = {"core:datatype": "cf32_le", "core:version": "1.0.0", **fields}
        return self.write("r.sigmf-meta", json.dumps({"global": fields}))

    def test_sigmf_with_a_plot_on_each_instruction_set(self):
        signal = noisy(record(Cell(5), rate=2.4e6), rate=2.4e6)
        name = self.recording(cf32(signal), {"core:sample_rate": 2.4e6})
        runs = [self.softbit("cell-search", name, NEAR, "--isa", isa).stdout for isa in isas()]
        self.assertRegex(runs[0].decode(), r"\n +5 +FDD +normal .* 2 +50 +680000 +1\n\Z")
        self.assertEqual(len(set(runs)), 1)
        self.softbit("cell-search", name, NEAR, "--plot", "cells.svg")
        text = " ".join(ElementTree.fromstring(self.read("cells.svg")).itertext())
        self.assertIn("Spectrum", text)
        self.assertIn("Broadcast channel of cell 5", text)
        self.assertEqual(self.read("cells.svg").count(b"h0"), 2 * 240)

    def test_a_missing_or_impossible_rate_is_refused_by_name(self):
        data = cf32(noise(100, 0))
        raw = self.write("raw", data)
        self.refused("cell-search", raw, saying="--sample-rate")
        for rate in "0", "-2e6", "19.2", "1.9e6", "1e12", "nan", "fast":
            self.refused("cell-search", raw, f"--sample-rate={rate}", saying="--sample-rate")
        self.refused("cell-search", self.recording(data, {}), saying="--sample-rate")
        slow = self.recording(data, {"core:sample_rate": 640e3})
        self.refused("cell-search", slow, saying="core:sample_rate")

    def test_samples_that_cannot_be_searched_are_refused(self):
        rate = {"core:sample_rate": 2e6}
        endless = self.recording(cf32(np.array([1, np.inf])), rate)
        self.refused("cell-search", endless, "--plot=cells.svg", saying="infinity")
        two = self.recording(cf32(noise(100, 0)), {**rate, "core:num_channels": 2})
        self.refused("cell-search", two, saying="channel")
        self.refused("cell-search", "-", RATE, saying="empty")

    def test_a_wrong_format_gets_a_hint(self):
        signal = noise(4000, 0)
        files = {
            "ci8": integers(signal, np.int8, 20),
            "cu8": integers(signal, np.uint8, 20),
            "ci16": integers(signal, np.int16, 4000),
            "cf32": cf32(signal),
        }
        for right, data in files.items():
            for given in [*files, None]:
                with self.subTest(right=right, given=given):
                    option = [f"--sample-format={given}"] if given else []
                    command = [SOFTBIT, "cell-search", "-", RATE, NEAR, *option]
                    done = subprocess.run(command, input=data, capture_output=True, check=False)
                    self.assertIn(done.returncode, (1, 2))
                    hints = done.stderr.decode().partition("try --sample-format")[2]
                    if (given or "cf32") == right:
                        self.assertEqual(hints, "")
                    else:
                        self.assertIn(right, hints)

    def test_memory_does_not_grow_with_the_recording(self):
        def peak_megabytes(seconds):
            with open(self.dir / "silence", "wb") as file:
                file.truncate(int(seconds * 1.92e6) * 8)
            command = [SOFTBIT, "cell-search", "silence", RATE, NEAR]
            environment = {**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=0"}
            with subprocess.Popen(
                command, cwd=self.dir, env=environment, stderr=subprocess.DEVNULL
            ) as process:
                _, status, usage = os.wait4(process.pid, 0)
                process.returncode = os.waitstatus_to_exitcode(status)
            self.assertEqual(process.returncode, 1)
            return usage.ru_maxrss / 1024

        self.assertLess(peak_megabytes(1), peak_megabytes(0.16) + 3)
