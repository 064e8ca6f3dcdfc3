import random

from harness import CliTest, bits_of, isas, pack, pack_bits


def words(data):
    return ", ".join("0x" + data[i : i + 4][::-1].hex() for i in range(0, len(data), 4))


def circular_buffer(code, k):
    """TS 36.212 5.1.4.1, without the dummy bits."""
    size = -(-(k + 4) // 32) * 32
    order = [
        int(f"{column:05b}"[::-1], 2) + row for column in range(32) for row in range(0, size, 32)
    ]
    d0, d1, d2 = ([None] * (size - k - 4) + code[i * (k + 4) :][: k + 4] for i in range(3))
    parities = [bit for i in order for bit in (d1[i], d2[(i + 1) % size])]
    return [bit for bit in [d0[i] for i in order] + parities if bit is not None]


class Bbdev(CliTest):
    def setUp(self):
        super().setUp()
        self.bits = random.Random(1).randbytes(5)
        self.code = self.softbit("turbo-encode", "-", "-o", "-", "--k", 40, stdin=self.bits).stdout

    def vector(self, kind, **entries):
        entries = {"op_type": f"RTE_BBDEV_OP_TURBO_{kind}", "k": 40, **entries}
        return self.write(
            "v.data", "# k = 48\n" + "".join(f"{k} =\n{v}\n\n" for k, v in entries.items())
        )

    def test_dpdks_vectors_pass_on_every_instruction_set(self):
        files = sorted(self.shared("bbdev").glob("*.data"))
        for isa in isas():
            report = self.json("bbdev", *files, "--isa", isa)
            self.assertEqual((report["passed"], report["failed"]), (12, 0))

    def test_the_hardest_of_them_needs_its_iterations(self):
        (hardest,) = self.shared("bbdev").glob("*low_snr.data")
        self.assertEqual(self.json("bbdev", hardest, "--iterations", 2, status=1)["failed"], 1)

    def test_an_encoder_vector_passes_until_one_bit_is_changed(self):
        self.softbit("bbdev", self.vector("ENC", input0=words(self.bits), output0=words(self.code)))
        wrong = words(self.code[:2] + bytes([self.code[2] ^ 0x10]) + self.code[3:])
        report = self.json(
            "bbdev", self.vector("ENC", input0=words(self.bits), output0=wrong), status=1
        )
        self.assertEqual(
            [report["vectors"][0][key] for key in ["wrong_bits", "first_wrong_bit"]], [1, 19]
        )

    def test_a_transport_block_is_its_code_blocks_from_the_one_named(self):
        def sent(block, k, e):
            code = self.softbit("turbo-encode", "-", "-o", "-", "--k", k, stdin=block).stdout
            return code if e is None else pack_bits((circular_buffer(bits_of(code), k) * 2)[:e])

        blocks = [random.Random(k).randbytes(k // 8) for k in (40, 48, 48)]
        layout = {"code_block_mode": 0, "c": 4, "r": 1, "c_neg": 2, "k_neg": 40, "k_pos": 48}
        layout |= {"cab": 3, "ea": 150, "eb": 204}
        matching = "RTE_BBDEV_TURBO_RATE_MATCH, RTE_BBDEV_TURBO_RV_INDEX_BYPASS"
        for flags, lengths in [("", [None] * 3), (matching, [150, 150, 204])]:
            outputs = [sent(block, 8 * len(block), e) for block, e in zip(blocks, lengths)]
            for count, change in [(3, 0), (2, 0), (3, 0x80)]:
                expected = bytearray(b"".join(outputs[:count]))
                expected[-1] ^= change
                data = {"input0": words(b"".join(blocks[:count])), "output0": words(expected)}
                vector = self.vector("ENC", op_flags=flags, **layout, **data)
                (result,) = self.json("bbdev", vector, status=int(change > 0))["vectors"]
                self.assertEqual((result["code_blocks"], result["wrong_bits"]), (count, change > 0))
        short = self.vector("ENC", **layout, input0=words(bytes(7)), output0="0x00")
        self.refused("bbdev", short, saying="found 7 bytes, expected 11")

    def test_a_decoder_vector_heeds_its_sign(self):
        values = [20 if bit else -20 for bit in bits_of(self.code)]
        planes = [value for start in [0, 44, 88] for value in values[start : start + 44] + [0] * 20]
        entries = {"input0": words(pack("b", planes)), "hard_output0": words(self.bits)}
        for sign, status in [("POS", 0), ("NEG", 1)]:
            flags = f"RTE_BBDEV_TURBO_{sign}_LLR_1_BIT_IN"
            self.softbit("bbdev", self.vector("DEC", op_flags=flags, **entries), status=status)

    def test_a_malformed_vector_is_named(self):
        good = {"input0": words(self.bits), "output0": words(self.code)}
        changes = {
            "found 4 bytes, expected 5": {"input0": "0x12345678"},
            "'0x123'": {"output0": "0x123"},
            "such as 48": {"k": 41},
            "ENC_INTERRUPTS": {"op_flags": "RTE_BBDEV_TURBO_ENC_INTERRUPTS"},
            "'e' is missing": {"op_flags": "RTE_BBDEV_TURBO_RATE_MATCH"},
            "op_type": {"op_type": "RTE_BBDEV_OP_FFT"},
        }
        for saying, change in changes.items():
            self.refused(
                "bbdev", self.vector("ENC", **{**good, **change}), saying=["v.data", saying]
            )


class Ldpc(CliTest):
    """The smallest transport block, with 16-QAM: 40 bits on graph 2, sent as 96."""

    MESSAGE = bytes.fromhex("02830310c8")
    SENT = bytes.fromhex("aa041014eb15191645ea61c6")

    def vector(self, kind, flags, given, expected, **changes):
        entries = {"op_type": f"RTE_BBDEV_OP_LDPC_{kind}", "basegraph": 2, "z_c": 7, "n_cb": 350}
        entries |= {"q_m": 4, "n_filler": 30, "e": 96, "input0": words(given)}
        entries["op_flags"] = ", ".join(f"RTE_BBDEV_LDPC_{flag}" for flag in flags.split())
        entries |= {"output0": words(expected), **changes}
        return self.write("v.data", "".join(f"{k} =\n{v}\n\n" for k, v in entries.items()))

    def test_dpdks_vectors_pass_on_every_instruction_set(self):
        files = sorted(self.shared("nr/bbdev").glob("*.data"))
        for isa in isas():
            report = self.json("bbdev", *files, "--isa", isa)
            self.assertEqual((report["passed"], report["failed"]), (11, 0))

    def test_a_changed_harq_output_fails(self):
        text = self.shared("nr/bbdev/ldpc_dec_HARQ_1_1.data").read_text()
        before, after = text.split("harq_output0")
        changed = self.write("v.data", f"{before}harq_output0{after.replace('0103', '0102', 1)}")
        self.assertEqual(self.json("bbdev", changed, status=1)["vectors"][0]["wrong_bits"], 1)

    def test_the_encoder(self):
        self.softbit("bbdev", self.vector("ENC", "RATE_MATCH", self.MESSAGE, self.SENT))
        attaching = "RATE_MATCH CRC_16_ATTACH"
        self.softbit("bbdev", self.vector("ENC", attaching, self.MESSAGE[:3], self.SENT))
        self.softbit("bbdev", self.vector("ENC", attaching, b"abc", self.SENT), status=1)
        both = {"code_block_mode": 0, "c": 2, "cab": 1, "ea": 96, "eb": 96}
        vector = self.vector("ENC", "RATE_MATCH", 2 * self.MESSAGE, 2 * self.SENT, **both)
        self.assertEqual(self.json("bbdev", vector)["vectors"][0]["code_blocks"], 2)

    def test_the_decoder_and_its_status(self):
        llr = pack("b", [-20 if bit else 20 for bit in bits_of(self.SENT)])
        for given, expected, stated, status in [
            (llr, self.MESSAGE, "OK", 0),
            (llr, b"wrong", "OK", 1),
            (llr, self.MESSAGE, "SYN", 1),
            (bytes(96), b"guess", "SYN", 0),
            (bytes(96), bytes(5), "OK", 1),
        ]:
            vector = self.vector("DEC", "", given, expected, expected_status=stated)
            self.softbit("bbdev", vector, status=status)

    def test_a_malformed_vector_is_named(self):
        for saying, change in {
            "such as 18": {"z_c": 17},
            "expected 1 or 2": {"basegraph": 0},
            "q_m: found 3": {"q_m": 3},
            "a multiple of q_m": {"e": 98},
            "filler": {"n_filler": 56},
            "only with RATE_MATCH": {"op_flags": ""},
            "TURBO_RATE_MATCH": {"op_flags": "RTE_BBDEV_TURBO_RATE_MATCH"},
        }.items():
            vector = self.vector("ENC", "RATE_MATCH", self.MESSAGE, self.SENT, **change)
            self.refused("bbdev", vector, saying=["v.data", saying])
