"""The forms that a SigMF recording may take, as `softbit decode` reads them."""

import hashlib
import io
import json
import os
import struct
import tarfile
import zipfile

from recordings import RecordingTest

CODES = {
    "f32": "f",
    "f64": "d",
    "i32": "i",
    "u32": "I",
    "i16": "h",
    "u16": "H",
    "i8": "b",
    "u8": "B",
}


class Recording(RecordingTest):
    def setUp(self):
        super().setUp()
        self.encode(modulation="64qam", symbols=210, snr=21)  # rate 0.81: the scale matters
        self.data = self.read("block.sigmf-data")
        self.clean = self.decodes("block")

    def same(self, *args, **options):
        self.assertEqual(self.decodes(*args, **options), self.clean)


class Samples(Recording):
    def test_every_complex_datatype_in_both_byte_orders(self):
        for name, code in CODES.items():
            half = 2 ** (int(name[1:]) - 1)
            values = self.parts()
            if name[0] != "f":
                values = [round(x * half / 1.6) + half * (name[0] == "u") for x in values]
            for order, suffix in [("<", "")] if half == 128 else [("<", "_le"), (">", "_be")]:
                with self.subTest(name + suffix):
                    data = struct.pack(f"{order}{len(values)}{code}", *values)
                    report = self.decodes(self.variant({"core:datatype": f"c{name}{suffix}"}, data))
                    self.assertAlmostEqual(report["snr_db"], self.clean["snr_db"], delta=0.05)

    def test_unnormalised_floats_are_scaled(self):
        for scale in 1e-20, 0.01, 0.7, 1.4, 3, 2000, 1e25:
            for fields in {}, {"softbit:noise_variance": None}:
                report = self.decodes(self.variant(fields, [scale * x for x in self.parts()]))
                self.assertAlmostEqual(report["transmissions"][0]["gain"] * scale, 1, delta=0.02)

    def test_other_samples_are_refused(self):
        for name in None, "rf32_le", "cf32", "cf16_le", "ci8_xe", 7:
            self.bad(self.variant({"core:datatype": name}), saying="core:datatype")
        self.bad(self.variant({"core:num_channels": 2}), saying=["num_channels", "found 2"])

    def test_metadata_only_counts_only_without_a_dataset(self):
        self.same(self.variant({"core:metadata_only": True}))
        self.same(self.variant({"core:metadata_only": True, "core:dataset": "block.sigmf-data"}))
        self.variant({"core:metadata_only": True})
        (self.dir / "changed.sigmf-data").unlink()
        self.bad("changed", saying="metadata_only")


class Layout(Recording):
    def test_any_of_the_names(self):
        self.variant(name="v1.2 run")
        for extension in "", ".sigmf-meta", ".sigmf-data":
            self.same(f"v1.2 run{extension}")
        (self.dir / "v1.2 run.sigmf-data").unlink()
        self.bad("v1.2 run", saying=["run.sigmf-data", "No such file"])
        self.bad(self.write("lone.sigmf-data", self.data), saying="lone.sigmf-meta")

    def test_a_dataset_with_headers_a_trailer_and_an_offset(self):
        (self.dir / "sub").mkdir()
        data = b"header!" + self.data[:800] + b"again" + self.data[800:] + b"end"
        self.write("sub/rx.dat", data)
        for offset, first in (0, 0), (5000, 5000), (5000, 0):
            fields = {
                "core:dataset": "rx.dat",
                "core:offset": offset,
                "core:trailing_bytes": 3,
                "core:sha512": hashlib.sha512(data).hexdigest(),
            }
            captures = [
                {"core:sample_start": first, "core:header_bytes": 7},
                {"core:sample_start": first + 50},
                {"core:sample_start": first + 100, "core:header_bytes": 5},
            ]
            self.same(self.variant(fields, b"", name="sub/x", captures=captures))
        self.bad(self.variant({"core:dataset": "../rx.dat"}), saying="core:dataset")
        self.bad(self.variant({"core:trailing_bytes": 10**6}), saying="truncated")
        self.bad(self.variant(captures=captures[::-1]), saying="in order")

    def test_a_capture_past_the_end_is_ignored(self):
        for start in 210, 211, 2**62:
            late = {"core:sample_start": start, "core:header_bytes": 5}
            first = {"core:sample_start": 0, "core:header_bytes": 3}
            self.same(self.variant(captures=[{"core:sample_start": 0}, late]))
            fields, data = {"core:trailing_bytes": 2}, b"abc" + self.data + b"yz"
            self.same(self.variant(fields, data, captures=[first, late]))
        cut = [{"core:sample_start": 210, "core:header_bytes": 9}]
        self.bad(self.variant(data=self.data + bytes(8), captures=cut), saying="truncated")

    def test_an_annotation_without_a_count_ends_with_its_capture(self):
        def burst(data, *starts):
            captures = [{"core:sample_start": 100 + start} for start in starts]
            annotations = [{"core:sample_start": 130}]
            self.variant({"core:offset": 100}, data, captures=captures, annotations=annotations)
            self.same("changed", "--annotation", 0)

        burst(self.data[:240] + self.data * 2, 0, 30, 240, 300)
        burst(self.data[:240] + self.data * 2, 0, 240)
        burst(self.data[:240] + self.data, 0, 9999)
        burst(self.data[:240] + self.data)

    def test_an_annotation_picks_a_burst(self):
        bursts = [
            {"core:sample_start": 130, "core:sample_count": 210, "softbit:rv": 0},
            {"core:sample_start": 300, "core:sample_count": 210},
        ]
        self.variant(
            {"core:offset": 100, "softbit:rv": 1},
            self.data[:240] + self.data + self.data[:80],
            captures=[{"core:sample_start": 100}],
            annotations=bursts,
        )
        self.same("changed", "--annotation", 0)
        self.assertIn(
            b"--annotation", self.softbit("decode", "changed", "-o", "x", status=1).stderr
        )
        self.bad("changed", "--annotation", 1, saying="truncated")
        self.bad("changed", "--annotation", 2, saying="found 2 annotations")

    def test_the_checksum(self):
        fields = {"core:sha512": hashlib.sha512(self.data).hexdigest().upper()}
        self.same(self.variant(fields))
        self.bad(self.variant(fields, self.data[:-8]), saying=["checksum", "core:sha512"])

    def test_a_value_beyond_the_parser_is_a_fault_only_if_it_is_read(self):
        numbers = [str(2**64 - 1), str(-(2**70)), "NaN", "-Infinity", "1e999"]
        for value in [
            *numbers,
            r'"a\u0000"',
            r'"\udc80 \ud83d\ude00 \\u0000"',
            r'{"\u0000":[NaN]}',
        ]:
            for key in "acme:serial", "core:description", "softbit:rv":
                name = self.variant({key: "@"})
                self.write(name, self.read(name).decode().replace('"@"', value))
                if key == "softbit:rv":
                    self.bad(name, saying=key)
                else:
                    self.same(name)
        self.bad(self.variant({"core:datatype": "cf32_le\0"}), saying="core:datatype")

    def test_only_softbits_own_extension_may_be_required(self):
        def declaring(name, optional):
            extension = {"name": name, "version": "1.0.0", "optional": optional}
            return self.variant({"core:extensions": [extension]})

        self.same(declaring("acme", True))
        self.same(declaring("softbit", False))
        self.bad(declaring("acme", False), saying=["requires", "acme"])

    def test_a_collection_is_not_taken_for_samples(self):
        streams = [{"name": "block", "hash": "0"}, ["other", "0"]]
        text = json.dumps({"collection": {"core:streams": streams}}, indent=4).ljust(1680)
        self.bad(self.write("a.sigmf-collection", text), saying=["collection", "block, other"])
        for data in text.encode(), self.read("block.sigmf-meta"):
            self.refused("demap", "-", "-o", "x", "--modulation=qpsk", stdin=data, saying="SigMF")

    def test_metadata(self):
        text = self.read("block.sigmf-meta").decode()
        self.variant()
        self.same(self.write("changed.sigmf-meta", "\ufeff" + text.replace("\n", "\r\n")))
        self.same(self.variant({"softbit:tbs": 1000.0, "core:description": '\\"' + "[" * 99}))
        for changed, words in [
            (text[:200], "line"),
            ("", "expected SigMF metadata"),
            ("[]", "global is missing"),
            (text.replace('"softbit:rv"', '"softbit:tbs"'), "duplicate"),
            (text.replace('"1.0.0"', '"2.0.0"'), "version"),
            ("[" * 10**5, "32 levels"),
            (text + " " * 2**22, "4194304 bytes"),
        ]:
            self.bad(
                self.write("changed.sigmf-meta", changed), saying=["changed.sigmf-meta", words]
            )


class Archives(Recording):
    def pair(self, name):
        return {
            f"{name}.sigmf-data": self.data,
            f"{name}.sigmf-meta": self.read("block.sigmf-meta"),
        }

    def tar(self, name, members, mode="w", form=tarfile.PAX_FORMAT):
        with tarfile.open(self.dir / name, mode, format=form) as archive:
            folder = tarfile.TarInfo("folder")
            folder.type = tarfile.DIRTYPE
            archive.addfile(folder)
            for path, data in members.items():
                member = tarfile.TarInfo(path)
                member.size, member.mtime = len(data), 0.5
                archive.addfile(member, io.BytesIO(data))
        return name

    def test_the_pair_inside_a_directory_is_read_in_place(self):
        members = {**self.pair("folder/" + "long-é" * 30), "folder/._x.sigmf-meta": b"\0"}
        before = [*self.files(), "a.sigmf"]
        self.same(self.tar("a.sigmf", members))
        self.assertEqual(self.files(), sorted(before))
        self.same("a")
        self.same("-", stdin=self.read("a.sigmf"))
        self.same(self.tar("gnu.tar", dict(reversed(members.items())), form=tarfile.GNU_FORMAT))

    def test_compressed(self):
        for kind in "gz", "xz":
            self.same(self.tar(f"a.sigmf.{kind}", self.pair("a"), f"w:{kind}"))
        with zipfile.ZipFile(self.dir / "a.sigmf.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            for path, data in self.pair("a").items():
                archive.writestr(path, data)
        self.same("a.sigmf.zip")

    def test_a_name_with_an_accent_is_found_in_any_locale(self):
        with zipfile.ZipFile(self.dir / "a.sigmf.zip", "w") as archive:
            for path, data in self.pair("été/mesure_ü").items():
                archive.writestr(path, data)
        for name in "a.sigmf.zip", "a.sigmf.zip:mesure_ü":
            self.same(name, env={**os.environ, "LC_ALL": "C"})

    def test_several_recordings_need_a_name(self):
        self.tar(
            "a.sigmf", {**self.pair("x/one"), **self.pair("two"), "two.sigmf-data": bytes(1680)}
        )
        self.bad("a.sigmf", saying=["several", "a.sigmf:x/one", "a.sigmf:two"])
        self.same("a.sigmf:one")
        self.same("a.sigmf:x/one.sigmf-meta")
        self.fails("a.sigmf:two")
        self.bad("a.sigmf:three", saying="no recording named three")

    def test_damaged(self):
        self.bad(self.tar("a.sigmf", {"a.sigmf-data": self.data}), saying="no recording")
        meta = {"a.sigmf-meta": self.read("block.sigmf-meta")}
        self.bad(self.tar("a.sigmf", meta), saying=["a.sigmf-data", "missing"])
        whole = self.read(self.tar("a.sigmf", self.pair("a")))
        self.bad(self.write("a.sigmf", whole[:3000]), saying="truncated")
        self.bad(self.write("a.sigmf", self.data), saying="archive")
