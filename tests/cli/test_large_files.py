import array
import os
import random
import subprocess

from arrays import npy
from harness import SOFTBIT, CliTest

K, LENGTH = 6144, 3 * 6144 + 12


class LargeFiles(CliTest):
    def peak_megabytes(self, name, blocks, header, value_bytes):
        with open(self.dir / name, "wb") as file:
            file.write(header)
            file.truncate(len(header) + blocks * LENGTH * value_bytes)
        command = [SOFTBIT, "turbo-decode", name, "-o", "out", f"--k={K}", "--iterations=1"]
        environment = {**os.environ, "ASAN_OPTIONS": "quarantine_size_mb=0"}
        with subprocess.Popen(
            command, cwd=self.dir, env=environment, stderr=subprocess.DEVNULL
        ) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = status
        self.assertEqual((status, len(self.read("out"))), (0, blocks * K // 8))
        return usage.ru_maxrss / 1024

    def test_memory_does_not_grow_with_the_input(self):
        small = self.peak_megabytes("small", 2, b"", 2)
        self.assertLess(self.peak_megabytes("raw", 1500, b"", 2), small + 8)
        header = npy("<f8", [], (300, LENGTH)).replace(b"False", b"True ")
        self.assertLess(self.peak_megabytes("columns", 300, header, 8), small + 8)

    def test_fortran_order_holds_across_many_rows_and_within_a_long_one(self):
        draw = random.Random(1)
        pattern = array.array("d", [draw.uniform(-1, 1) for _ in range(1009)])
        for rows, columns in [(700, 3), (2, 270000)]:
            parts = (pattern * (2 * rows * columns // 1009 + 1))[: 2 * rows * columns]
            turned = parts[:]
            for row in range(rows):
                for part in range(2):
                    start = 2 * row * columns + part
                    turned[2 * row + part :: 2 * rows] = parts[start : start + 2 * columns : 2]
            header = npy("<c16", [], (rows, columns))
            command = ["demap", "-", "-o", "-", "--modulation=qpsk", "--noise-variance=0.01"]
            expected = self.softbit(*command, stdin=header + parts.tobytes()).stdout
            data = header.replace(b"False", b"True ") + turned.tobytes()
            self.assertTrue(self.softbit(*command, stdin=data).stdout == expected, rows)
