"""The LLRs of QAM lie in clusters, octaves apart, which must not mislead the choice of a gain."""

import itertools
import math
import random

from harness import CliTest, bits_of, pack

K, BLOCKS = 2048, 8
LENGTH = 3 * K + 12


def axis_of_256qam(bits):
    a, b, c, d = (1 - 2 * bit for bit in bits)
    return a * (8 - b * (4 - c * (2 - d))) / math.sqrt(170)


AXIS = {bits: axis_of_256qam(bits) for bits in itertools.product((0, 1), repeat=4)}


def max_log(received, variance):
    costs = [(bits, (received - point) ** 2 / variance) for bits, point in AXIS.items()]
    return [
        min(cost for bits, cost in costs if bits[i])
        - min(cost for bits, cost in costs if not bits[i])
        for i in range(4)
    ]


class QamLevels(CliTest):
    def test_clean_symbols_keep_their_weight_beside_weak_ones(self):
        draw = random.Random(1)
        bits = draw.randbytes(BLOCKS * K // 8)
        code = bits_of(self.softbit("turbo-encode", "-", "-o", "-", "--k", K, stdin=bits).stdout)
        nats = []
        for block, at in itertools.product(range(BLOCKS), range(0, LENGTH, 4)):
            first = block * (LENGTH + 4) + at
            variance = 1e-3 if draw.random() < 0.44 else 3
            point = AXIS[tuple(code[first : first + 4])]
            nats += max_log(draw.gauss(point, math.sqrt(variance / 2)), variance)
        self.write("in.llr", pack("f", nats))
        for engine in ["ref", "fixed"]:
            options = ["--k", K, "--format", "float32", "--engine", engine]
            self.softbit("turbo-decode", "in.llr", "-o", "out.bits", *options)
            self.assertEqual(self.read("out.bits"), bits, engine)
