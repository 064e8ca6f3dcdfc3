"""SigMF recordings of LTE transport blocks, made by `softbit encode` and then changed."""

import json
import random

from harness import CliTest, pack, unpack


class RecordingTest(CliTest):
    def encode(self, name="block", *options, size=125, modulation="16qam", symbols=600, snr=14):
        """Writes a recording, and returns its payload, which depends on the size alone."""
        self.payload = random.Random(size).randbytes(size)
        noise = [] if snr is None else ["--snr-db", snr]
        shape = ["--modulation", modulation, "--symbols", symbols, "--c-init", 1234]
        self.softbit("encode", "-", "-o", name, *shape, *noise, *options, stdin=self.payload)
        return self.payload

    def meta(self, name="block"):
        return json.loads(self.read(f"{name}.sigmf-meta"))

    def parts(self, name="block"):
        return unpack("f", self.read(f"{name}.sigmf-data"))

    def variant(self, fields=None, data=None, name="changed", source="block", **sections):
        """A copy with other data (bytes or floats) or global fields; None removes a field."""
        meta = {**self.meta(source), **sections}
        merged = {**meta["global"], **(fields or {})}
        meta["global"] = {key: value for key, value in merged.items() if value is not None}
        data = self.read(f"{source}.sigmf-data") if data is None else data
        self.write(f"{name}.sigmf-data", data if isinstance(data, bytes) else pack("f", data))
        return self.write(f"{name}.sigmf-meta", json.dumps(meta))

    def decodes(self, *args, **options):
        report = self.json("decode", *args, "-o", "out.tb", **options)
        self.assertTrue(report["crc_ok"])
        self.assertEqual(self.read("out.tb"), self.payload)
        (self.dir / "out.tb").unlink()
        return report

    def fails(self, *args):
        report = self.json("decode", *args, "-o", "out.tb", status=1)
        self.assertIs(report["crc_ok"], False)
        self.assertNotIn("out.tb", self.files())
        return report

    def bad(self, *args, saying):
        self.refused("decode", *args, "-o", "out.tb", saying=saying)
