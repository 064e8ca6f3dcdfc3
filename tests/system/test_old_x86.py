"""The release program, on emulated CPUs that lack what it was built for."""

import random
from unittest import mock

import harness
from harness import CliTest


class OnCpu(CliTest):
    def emulate(self, cpu):
        script = f'#!/bin/sh\nexec qemu-x86_64 -cpu {cpu} "{harness.SOFTBIT}" "$@"\n'
        wrapper = self.dir / self.write("emulated", script)
        wrapper.chmod(0o755)
        return mock.patch.object(harness, "SOFTBIT", wrapper)

    def decodes(self, cpu, isas, lacks):
        payload = random.Random(1).randbytes(1000)
        signal = ["--modulation", "16qam", "--symbols", 4000, "--snr-db", 9]
        self.softbit("encode", self.write("sent.tb", payload), "-o", "noisy", *signal)
        decode = ["decode", "noisy.sigmf-meta", "-o", "received.tb"]
        with self.emulate(cpu):
            self.assertEqual(self.json("cpu"), {"isas": isas, "default": isas[-1]})
            self.refused(*decode, "--isa", lacks, saying=lacks)
            self.assertEqual(self.json(*decode)["isa"], isas[-1])
        self.assertEqual(self.read("received.tb"), payload)

    def test_sse2_alone(self):
        self.decodes("qemu64", ["portable"], lacks="avx2")

    def test_avx_without_avx2(self):
        self.decodes("max,-avx2", ["portable"], lacks="avx2")

    def test_avx2_without_avx512(self):
        self.decodes("max,-avx512f", ["portable", "avx2"], lacks="avx512")
