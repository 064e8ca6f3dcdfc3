import random

from harness import CliTest, bits_of, isas, pack


def words(data):
    return ", ".join("0x" + data[i : i + 4][::-1].hex() for i in range(0, len(data), 4))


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
            "op_type": {"op_type": "RTE_BBDEV_OP_LDPC_ENC"},
        }
        for saying, change in changes.items():
            self.refused(
                "bbdev", self.vector("ENC", **{**good, **change}), saying=["v.data", saying]
            )
