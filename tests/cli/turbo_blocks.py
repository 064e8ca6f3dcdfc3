"""Noisy LTE code blocks, for the tests that drive turbo-decode."""

import random

from harness import CliTest, bits_of, pack

CRC24A, CRC24B = 0x1864CFB, 0x1800063


def with_crc(data, generator):
    remainder = int.from_bytes(data, "big") << 24
    while remainder >> 24:
        remainder ^= generator << (remainder.bit_length() - 25)
    return data + remainder.to_bytes(3, "big")


class TurboTest(CliTest):
    """`self.bits` are the blocks, each ending in its CRC24B; "in.llr" holds `self.llrs`."""

    K, BLOCKS = 104, 5
    LENGTH = 3 * K + 12

    def setUp(self):
        super().setUp()
        self.random = random.Random(1)
        self.bits = self.draw_blocks(self.BLOCKS)
        self.llrs = self.transmit(self.bits)
        self.write("in.llr", pack("h", self.llrs))

    def draw_blocks(self, count, crc=CRC24B):
        return b"".join(with_crc(self.random.randbytes(self.K // 8 - 3), crc) for _ in range(count))

    def transmit(self, bits, *options):
        """LLRs that fit int8, with about one sign in twelve wrong."""
        encoded = self.softbit("turbo-encode", "-", "-o", "-", "--k", self.K, *options, stdin=bits)
        code = bits_of(encoded.stdout)
        sent = [bit for i, bit in enumerate(code) if i % (self.LENGTH + 4) < self.LENGTH]
        return [round(self.random.gauss(-24 if bit else 24, 17)) for bit in sent]

    def command(self, *options, source="in.llr", to="out.bits"):
        return ["turbo-decode", source, "-o", to, "--code", "lte", "--k", self.K, *options]

    def decoded(self, data, *options, **run):
        """The bits that come of these bytes, through pipes."""
        return self.softbit(*self.command(*options, source="-", to="-"), stdin=data, **run).stdout
