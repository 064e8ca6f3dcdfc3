"""A decoder written from docs/arithmetic.md gives the program's soft output, bit for bit."""

import math
import random
from functools import partial, reduce

from harness import CliTest, pack, unpack

QPP = {40: (3, 10), 200: (13, 50), 512: (31, 64), 2112: (17, 66), 3136: (13, 28)}


def limit(x, most):
    return max(-most, min(most, x))


def sizes(llrs, shift):
    return [min(abs(x), 32767) * 2**shift for x in llrs]


def between(values, low, high):
    return sum(x > 0 and low <= x < high for x in values)


def piles_up(values, level):
    return between(values, 0, level) > between(values, level, 6 * level) + 4


def needs_gain(values):
    return piles_up(values, 6) or piles_up(values, 1)


def corrected(llrs, shift):
    k = len(llrs) // 3 - 4
    while needs_gain(values := sizes(llrs, shift)):
        strong, body = between(values, 24, math.inf), between(values, 24, 64)
        after_loud = [x for before, x in zip(values, values[1:]) if before >= 160 and x >= 24]
        noisy = (
            128 * body > strong
            and 4 * between(values, 256, 320) >= body
            and between(after_loud, 24, 64) >= len(after_loud) // 32
        )
        if noisy and strong >= k:
            return max(shift - (2 if strong >= 2 * k else 1), -9) if 12 * body > strong else shift
        if shift == 6 or (noisy and not piles_up(values, 2)):
            break
        tail = between(values, 64, 256)
        certain = between(values, 512, math.inf)
        if certain >= k and len(llrs) / 128 < tail < body < between(values, 6, 24):
            break
        shift += 1
    return shift


def beside_known_bits(llrs, shift):
    known = between(sizes(llrs, 0), 32767, math.inf)
    if 32 * between(sizes(llrs, 0), 8192, 32767) > known:
        return shift
    for eighths in (3, 5, 7):
        scaled = sizes(llrs, shift)
        high = between(scaled, 96, 256)
        crowded = len(llrs) / 128 < high <= 4 * between(scaled, 24, 64)
        if crowded and shift > -6 and 8 * known > eighths * (len(llrs) - 12) // 3:
            shift -= 1
    return shift


def survey(llrs, logmap):
    count, k = min(len(llrs), 768), len(llrs) // 3 - 4
    samples = [llrs[i // 32 * max(len(llrs) // 24, 32) + i % 32] for i in range(count)]
    sent = [x for x in samples if x not in (0, 32767)]
    twice = sent + [x for x in sent if x <= -32767]

    def fits(shift):
        return (
            between(sizes(sent, shift), 64, math.inf) < len(sent) / 2
            and between(sizes(twice, shift), 256, math.inf) < len(sent) / 4
        )

    shift = max(filter(fits, range(-9, 7)), default=-9)
    weak = between(sizes(sent, shift), 0, 6)
    thirds = [llrs[i] for i in range(len(llrs) // 32 * 32) if i // 32 % 3 == 0]
    ordinary = between(sizes(sent, shift), 6, 32) > 2 * weak + len(sent) // 32 or (
        weak == 0 and between(sizes(thirds, shift), 0, 6) == 0
    )
    if not ordinary and needs_gain(sizes(llrs, shift)):
        sent = [x for x in sizes(sent, shift) if x >= 6]
        shift = corrected(llrs, shift)
    elif 16 * weak > len(sent) and len(sent) < 2 * weak + k * count // len(llrs):
        total, most = between(sizes(llrs, shift), 0, math.inf), min(shift + 3, 6)
        most = most if total >= k else shift
        while shift < most and between(sizes(llrs, shift), 0, 6) > max((total - k) / 3, total / 32):
            shift += 1
    if any(abs(x) >= 32767 for x in samples):
        shift = beside_known_bits(llrs, shift)
    shift = 1 if logmap else shift
    percent = 100 * len(sent) // count
    return shift, 12 if percent > 80 else 32 if percent > 55 else 48 if percent > 42 else 96


def cut(k, warm_up, logmap, batch):
    """The window, the span and the warm-up."""
    if batch and k < 2048:
        return k, 128 if warm_up == 96 else 96, warm_up
    if k >= 2048 or (logmap and k % 32 == 0 and k >= 512):
        window = k // 32
        span = window if window <= 96 else 4 * math.ceil(window / 8)
        return window, span, max(warm_up, 24) if window < 64 else warm_up
    window = k // 16 if k % 16 == 0 and k >= 128 else k // 8
    while not 1 <= warm_up % window <= (window + 1) // 2:
        warm_up += 1
    return window, window, warm_up


def branch(state, u):
    """The next state and the parity."""
    s1, s2, s3 = state >> 2, state >> 1 & 1, state & 1
    a = u ^ s2 ^ s3
    return 4 * a + 2 * s1 + s2, a ^ s1 ^ s3


BRANCHES = [(state, u, *branch(state, u)) for state in range(8) for u in (0, 1)]
INTO = [[b for b in BRANCHES if b[2] == state] for state in range(8)]


def join_logmap(a, b):
    return min(a, b) - (max(42 - abs(a - b), 0) >> 2 if max(a, b) < math.inf else 0)


def tail_cost(state, tail):
    cost = 0
    for step in range(3):
        u = (state >> 1 ^ state) & 1
        state, p = branch(state, u)
        cost += u * tail[2 * step] + p * tail[2 * step + 1]
    return cost


class Constituent:
    def __init__(self, z, tail, join):
        self.z, self.join = z, join
        self.alpha = [[0] + [math.inf] * 7] + [[0] * 8] * len(z)
        self.beta = [[0] * 8] * len(z) + [[tail_cost(state, tail) for state in range(8)]]

    def forward(self, alpha, t):
        x, z = self.x[t], self.z[t]
        return [self.join(*(alpha[s] + u * x + p * z for s, u, _, p in into)) for into in INTO]

    def onward(self, beta, t):
        return [u * self.x[t] + p * self.z[t] + beta[to] for _, u, to, p in BRANCHES]

    def backward(self, beta, t):
        paths = self.onward(beta, t)
        return list(map(self.join, paths[::2], paths[1::2]))

    def run(self, x, window, span, warm_up):
        self.x, k = x, len(x)
        starts = range(0, k, window)
        spans = [
            (w + offset, w + min(offset + span, window))
            for offset in range(0, window, span)
            for w in starts
        ]
        alphas, betas = {}, {}
        for t in starts:
            seed = max(t - warm_up, 0)
            alphas[t] = reduce(self.forward, range(seed, t), self.alpha[seed])
        for _, t in spans:
            seed = min(t + warm_up, k)
            betas[t] = reduce(self.backward, reversed(range(t, seed)), self.beta[seed])
        for start, alpha in alphas.items():
            for t in range(start, start + window):
                self.alpha[t], alpha = alpha, self.forward(alpha, t)
        posterior = [0] * k
        for first, end in spans:
            beta = self.beta[end] if span < window and end % window == 0 else betas[end]
            for t in reversed(range(first, end)):
                whole = [self.alpha[t][i // 2] + c for i, c in enumerate(self.onward(beta, t))]
                posterior[t] = reduce(self.join, whole[1::2]) - reduce(self.join, whole[::2])
                self.beta[t] = beta = self.backward(beta, t)
        return posterior


def normalised(metrics):
    return [metric - min(metrics) for metric in metrics]


class NarrowConstituent(Constituent):
    def __init__(self, z, tail, window):
        super().__init__(z, tail, min)
        self.window = window
        self.alpha[0] = [0] + [127] * 7
        self.beta[-1] = [min(metric, 127) for metric in normalised(self.beta[-1])]

    def extended(self, metric, t, u, p):
        x, z = self.x[t], self.z[t]
        return min(metric + u * x + p * z - min(x, 0) - min(z, 0), 127)

    def arriving(self, metrics, t):
        return normalised(metrics) if t % self.window % 16 == 0 else metrics

    def forward(self, alpha, t):
        after = [min(self.extended(alpha[s], t, u, p) for s, u, _, p in into) for into in INTO]
        return self.arriving(after, t + 1)

    def onward(self, beta, t):
        return [self.extended(beta[to], t, u, p) for _, u, to, p in BRANCHES]

    def backward(self, beta, t):
        return self.arriving(super().backward(beta, t), t)


def iterate(values, k, iterations, algorithm, constituent, plan, scaled):
    """The last posteriors, and the extrinsics of each half-iteration in turn."""
    d = [values[i * (k + 4) : (i + 1) * (k + 4)] for i in range(3)]
    tails = [d[i % 3][k + i // 3] for i in range(12)]
    decoders = [constituent(d[1 + c][:k], tails[6 * c : 6 * c + 6]) for c in (0, 1)]
    f1, f2 = QPP[k]
    orders = [range(k), [(f1 * t + f2 * t * t) % k for t in range(k)]]
    extrinsic, posterior, history = [0] * k, [0] * k, []
    for half in range(2 * iterations):
        order = orders[half % 2]
        x = [d[0][bit] + extrinsic[bit] for bit in order]
        q = 19661 + 983 * min(half, 10) if algorithm == "scaled" else 32768
        for t, value in enumerate(decoders[half % 2].run(x, *plan)):
            posterior[order[t]] = value
            extrinsic[order[t]] = scaled(value - x[t], q)
        history += extrinsic
    return posterior, history


def soft_output(posteriors, factor):
    return [limit(int(math.copysign(math.ceil(abs(p) * factor), p)), 32767) for p in posteriors]


def decode(llrs, k, iterations, algorithm, batch):
    logmap = algorithm == "logmap"
    shift, warm_up = survey(llrs, logmap)
    values = [limit(math.floor(x * 2**shift + 0.5), 320) for x in llrs]
    constituent = partial(Constituent, join=join_logmap if logmap else min)

    def scaled(gained, q):
        return limit(gained * q + 16384 >> 15, 832)

    plan = cut(k, warm_up, logmap, batch)
    posterior, _ = iterate(values, k, iterations, algorithm, constituent, plan, scaled)
    return soft_output(posterior, 2**-shift)


def byte_gain(llrs, k, shift):
    runs = min(len(llrs) // 32, 24)
    sample = [llrs[j * (len(llrs) // runs) + i] for j in range(runs) for i in range(32)]
    magnitudes = [int(size) for size in sizes(sample, shift)]

    def fill(a, b):
        return 224 * sum(min(max(size, a), b) - a for size in magnitudes) // (b - a)

    bits, useful, certain = 7 * runs * (1024 * k // len(llrs)), fill(2, 4), fill(128, 256)
    wanted = min(bits + min(bits // 8, int(7 * (useful - bits) / 16)), useful - useful // 32)
    if any(3 <= max(magnitudes[32 * j : 32 * j + 32]) <= 128 for j in range(runs)):
        wanted = max(wanted, certain + (useful - certain) // 10)
    t = next((t for t in [16, 32, 64, 128, 256] if fill(t // 8, t) <= wanted), 512)
    if 16 < t < 512:
        drop = fill(t // 16, t // 2) - fill(t // 8, t)
        t = t * drop // (drop + wanted - fill(t // 8, t))
    if runs == 24 and certain < bits:
        limited = [min(int(size), 256) for size in sizes(llrs, shift)]
        starts = [j * (len(llrs) // 24) + i for j in range(0, 24, 2) for i in range(32)]
        pairs = [limited[i : i + 2] for i in starts if all(limited[i : i + 2])]
        if 4 * sum(max(pair) <= 2 * min(pair) for pair in pairs) > 3 * len(pairs):
            t = 24
    g, divisor = shift + 5, 2 * min(max(t, 24), 192)
    while divisor > 64:
        g, divisor = g - 1, (divisor + 1) // 2
    return g, divisor


def decode_narrow(llrs, k, iterations, algorithm):
    """The soft output, and the extrinsics of each half-iteration."""
    shift, warm_up = survey(llrs, logmap=False)
    g, divisor = byte_gain(llrs, k, shift)
    r = max(g - 5, 0)
    m = 2 ** (15 + g - r) // divisor
    values = [limit(x * 2**r * m + 16384 >> 15, 31) for x in llrs]
    if k >= 4096:
        warm_up = min(warm_up, 64)
    window = k if k < 2048 else k // 64
    if k < 2048:
        span = 128 if warm_up == 96 else 96
    else:
        span = window if window <= 48 else 16 * math.ceil(window / 32)
    constituent = partial(NarrowConstituent, window=window)

    def scaled(gained, q):
        return max(-64, min(gained, 63)) * max(q + 1024 >> 11, 1) + 8 >> 4

    plan = window, span, warm_up
    posterior, extrinsics = iterate(values, k, iterations, algorithm, constituent, plan, scaled)
    return soft_output(posterior, divisor * 2**-g), extrinsics


class Arithmetic(CliTest):
    def test_the_page_defines_the_decoder(self):
        draw = random.Random(1)
        for k, algorithm, batch, amplitudes, share_sent in [
            (40, "scaled", False, [20], 1),
            (200, "maxlog", False, [9000], 0.6),
            (200, "scaled", True, [3], 0.4),
            (512, "scaled", False, [100], 0.5),
            (512, "logmap", False, [12], 1),
            (3136, "scaled", False, [12], 1),
            (200, "scaled", False, [3000, 3000, 20], 1),
            (200, "scaled", True, [9000, 500, 30, 30, 2], 0.9),
            (200, "scaled", False, [1e6, 40, 40], 1),
        ]:
            with self.subTest(k=k, algorithm=algorithm, batch=batch):
                llrs = [
                    limit(round(draw.gauss(0, draw.choice(amplitudes))), 32767)
                    * (draw.random() < share_sent)
                    for _ in range(3 * k + 12)
                ]
                self.softbit(
                    *("turbo-decode", self.write("in.llr", pack("h", llrs)), "-o", "out.bits"),
                    *("--k", k, "--iterations", 2, "--algorithm", algorithm, "--soft", "soft.llr"),
                    *([] if batch else ["--single"]),
                )
                want = decode(llrs, k, 2, algorithm, batch)
                self.assertEqual(unpack("h", self.read("soft.llr")), want)

    def test_it_defines_the_8_bit_decoder_and_its_golden_vectors_given_the_gain(self):
        for kernel, k, algorithm, snr in [
            ("lte-turbo-batch", 40, "scaled", 25),
            ("lte-turbo-batch", 200, "maxlog", 0),
            ("lte-turbo-batch", 512, "scaled", -25),
            ("lte-turbo-decode", 2112, "maxlog", -1),
            ("lte-turbo-decode", 3136, "scaled", -3),
        ]:
            with self.subTest(k=k):
                self.softbit(
                    *("vectors", kernel, "-o", "g", "--metric-bits", 8, "--k", k, "--snr", snr),
                    *("--iterations", 2, "--algorithm", algorithm),
                )
                llrs, soft, extrinsics = (
                    unpack("h", self.read(f"g/{name}.bin")) for name in ["llr", "soft", "extrinsic"]
                )
                want = decode_narrow(llrs, k, 2, algorithm)
                self.assertEqual((soft, extrinsics), want)
