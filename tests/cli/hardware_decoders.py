"""A turbo decoder, an LDPC decoder and a demapper, written from docs/hardware.md alone."""

import math
from collections import defaultdict
from fractions import Fraction
from functools import reduce

HALF = Fraction(1, 2)
ROUNDINGS = {
    "half-up": lambda v: math.floor(v + HALF),
    "half-away": lambda v: math.floor(v + HALF) if v >= 0 else -math.floor(HALF - v),
    "half-even": round,
    "floor": math.floor,
    "toward-zero": math.trunc,
}


class Section:
    def __init__(self, keys):
        self.get = keys.get
        self.sign = -1 if keys.get("sign") == "positive-is-one" else 1

    def limit(self, name, value):
        most = self.get(f"{name}_max", 2 ** (self.get(f"{name}_bits") - 1) - 1)
        return max(self.get(f"{name}_min", -most), min(most, value))

    def rounded(self, key, value):
        return ROUNDINGS[self.get(key, "half-up")](value)

    def times(self, value, factor):
        return self.rounded("rounding", Fraction(value * round(factor * 2**15), 2**15))

    def word(self, name, rounding, units):
        return self.limit(name, self.rounded(rounding, Fraction(round(units * 2**24), 2**24)))

    def channel(self, llrs):
        step = self.sign * self.get("step")
        return [self.word("channel", "channel_rounding", llr / step) for llr in llrs]

    def decide(self, posterior):
        return self.get("tie", 0) if posterior == 0 else int(self.sign * posterior < 0)


def lte_branch(state, u):
    """The next state and the parity."""
    s1, s2, s3 = state >> 2, state >> 1 & 1, state & 1
    a = u ^ s2 ^ s3
    return 4 * a + 2 * s1 + s2, a ^ s1 ^ s3


class Constituent(Section):
    def __init__(self, keys, parity, tail):
        super().__init__(keys)
        self.k = len(parity)
        self.z = [self.sign * z for z in parity]
        self.top = 2 ** (self.get("metric_bits") - 1)
        self.modulo = self.get("metrics", "modulo") == "modulo"
        self.window = self.get("window", self.k)
        self.alpha, self.beta, self.ended_on = (defaultdict(lambda: [0] * 8) for _ in range(3))
        if self.get("block_start") != "equal":
            cost = self.get("start_cost", self.top // 2 if self.modulo else self.top - 1)
            self.alpha[0] = [0] + [cost] * 7
        if self.get("block_end") != "equal":
            costs = [self.tail_cost(state, tail) for state in range(8)]
            self.beta[self.k] = self.less_base(costs, not self.modulo)

    def tail_cost(self, state, tail):
        cost = 0
        for x, z in zip(tail[::2], tail[1::2]):
            u = (state >> 1 ^ state) & 1
            state, p = lte_branch(state, u)
            cost += self.sign * (u * x + p * z)
        return cost

    def fit(self, v):
        if self.modulo:
            return (v + self.top) % (2 * self.top) - self.top
        return max(-self.top, min(self.top - 1, v))

    def join(self, a, b):
        d, table = self.fit(a - b) if self.modulo else a - b, self.get("correction", [])
        return (a if d < 0 else b) - (table[abs(d)] if abs(d) < len(table) else 0)

    def less_base(self, metrics, due):
        base = metrics[0] if self.get("normalise") == "state-0" else min(metrics)
        return [self.fit(metric - base * due) for metric in metrics]

    def found(self, metrics, t):
        due = not self.modulo and t % self.window % self.get("normalise_every", 1) == 0
        return self.less_base([self.fit(metric) for metric in metrics], due)

    def branches(self, t):
        x, z = self.x[t], self.z[t]
        for state in range(8):
            for u in range(2):
                after, p = lte_branch(state, u)
                yield state, after, u * x + p * z - (0 if self.modulo else min(x, 0) + min(z, 0))

    def forward(self, alpha, t):
        into = [[] for _ in range(8)]
        for state, after, gamma in self.branches(t):
            into[after].append(self.fit(alpha[state] + gamma))
        return self.found([self.join(*pair) for pair in into], t + 1)

    def onward(self, beta, t):
        sums = [self.fit(gamma + beta[after]) for _, after, gamma in self.branches(t)]
        return sums[::2], sums[1::2]

    def backward(self, beta, t):
        return self.found([self.join(*pair) for pair in zip(*self.onward(beta, t))], t)

    def posterior(self, alpha, beta, t):
        def join(a, b):
            return self.join(a, b) if self.modulo else max(self.join(a, b), -2 * self.top)

        given = [reduce(join, map(sum, zip(alpha, onward))) for onward in self.onward(beta, t)]
        return self.fit(given[1] - given[0])

    def alpha_start(self, t):
        warm_up, previous = self.get("warm_up", 0), self.get("alpha_edge") == "previous"
        if t > 0 and previous and warm_up == 0:
            return self.ended_on[t]
        s = max(t - warm_up, 0)
        return reduce(self.forward, range(s, t), self.alpha[s] if s == 0 or previous else [0] * 8)

    def beta_start(self, t):
        s = min(t + self.get("warm_up", 0), self.k)
        kept = s == self.k or self.get("beta_edge") == "previous"
        return reduce(self.backward, reversed(range(t, s)), self.beta[s] if kept else [0] * 8)

    def run(self, inputs):
        """Each step's alpha, beta and posterior."""
        self.x = [self.sign * x for x in inputs]
        windows = [range(t, min(t + self.window, self.k)) for t in range(0, self.k, self.window)]
        length = self.get("span", self.window)
        spans = [(i, w[i : i + length], w) for w in windows for i in range(0, len(w), length)]
        alphas = [self.alpha_start(window.start) for window in windows]
        betas = {span.stop: self.beta_start(span.stop) for _, span, _ in spans}
        for window, alpha in zip(windows, alphas):
            for t in window:
                self.alpha[t], alpha = alpha, self.forward(alpha, t)
            self.ended_on[window.stop] = alpha
        steps = {}
        for offset, span, window in sorted(spans, key=lambda entry: entry[0]):
            is_last = offset > 0 and span.stop == window.stop
            from_next = is_last and self.get("last_span") == "next-window"
            beta = (self.beta if from_next else betas)[span.stop]
            for t in reversed(span):
                steps[t] = self.alpha[t], beta, [self.posterior(self.alpha[t], beta, t)]
                self.beta[t] = beta = self.backward(beta, t)
        stages = zip(*(steps[t] for t in range(self.k)))
        return [[self.fit(self.sign * v) for step in stage for v in step] for stage in stages]


def lte_stages(keys, llrs, qpp, iterations):
    """The arrays of one block's golden vectors."""
    section, k = Section(keys), len(llrs) // 3 - 4
    channel = section.channel(llrs)
    d = [channel[i * (k + 4) : (i + 1) * (k + 4)] for i in range(3)]
    tails = [[d[i % 3][k + 2 * which + i // 3] for i in range(6)] for which in range(2)]
    decoders = [Constituent(keys, d[1 + which][:k], tails[which]) for which in range(2)]
    orders = [range(k), [(qpp[0] * t + qpp[1] * t * t) % k for t in range(k)]]
    stages = defaultdict(list, channel=channel)
    extrinsic, posterior, scales = [0] * k, [0] * k, keys.get("scales", [1])
    for h in range(2 * iterations):
        inputs = [d[0][bit] + extrinsic[bit] for bit in orders[h % 2]]
        alpha, beta, outputs = decoders[h % 2].run(inputs)
        for bit, x, output in zip(orders[h % 2], inputs, outputs):
            e = max(-32768, min(32767, output - x))
            if keys.get("extrinsic_limit") == "before-scaling":
                e = section.limit("extrinsic", e)
            e = section.times(e, scales[min(h, len(scales) - 1)])
            posterior[bit], extrinsic[bit] = output, section.limit("extrinsic", e)
        names = ["siso_input", "alpha", "beta", "siso_output", "posterior", "extrinsic"]
        for name, words in zip(names, [inputs, alpha, beta, outputs, posterior, extrinsic]):
            stages[name] += words
    return {**stages, "soft": posterior, "bits": [section.decide(p) for p in posterior]}


def ldpc_stages(keys, llrs, table, z, punctured, fillers, iterations):
    section = Section(keys)
    k = (len(table[0]) - len(table)) * z - fillers
    channel, first_filler = section.channel(llrs), k - punctured * z
    channel[first_filler : first_filler + fillers] = section.channel([1e6] * fillers)
    posterior = [0] * (punctured * z) + channel
    rows = [table[row] for row in keys.get("row_order", range(len(table))) if row < len(table)]
    checks = [
        [column * z + (i + shift) % z for column, shift in enumerate(row) if shift >= 0]
        for row in rows
        for i in range(z)
    ]
    kept = [[0] * len(bits) for bits in checks]
    stages = defaultdict(list, channel=channel)
    for _ in range(iterations):
        for bits, own in zip(checks, kept):
            ins = [section.limit("posterior", posterior[bit] - m) for bit, m in zip(bits, own)]
            for e, bit in enumerate(bits):
                others = ins[:e] + ins[e + 1 :]
                least = section.limit("message", min(map(abs, others)))
                size = max(section.times(least, keys.get("factor", 1)) - keys.get("offset", 0), 0)
                message = section.sign * size * (-1) ** sum(section.sign * v < 0 for v in others)
                posterior[bit] = section.limit("posterior", ins[e] + message)
                own[e] = posterior[bit] - ins[e] if keys.get("stored") == "change" else message
            stages["messages"] += own
        stages["posterior"] += posterior
    return {**stages, "soft": posterior[:k], "bits": [section.decide(p) for p in posterior[:k]]}


def qam16_stages(keys, parts, variance):
    """Max-Log, for I and Q in turn."""
    section, step = Section(keys), keys["symbol_step"]
    words = [section.word("symbol", "symbol_rounding", part / step) for part in parts]

    def llr(word, zeros, ones):
        costs = [min((word * step - a / 10**0.5) ** 2 for a in side) for side in (zeros, ones)]
        units = section.sign * (costs[1] - costs[0]) / variance / keys["step"]
        return section.word("llr", "rounding", units)

    sides = [([1, 3], [-1, -3]), ([1, -1], [3, -3])]
    pairs = zip(words[::2], words[1::2])
    return {"symbols": words, "llr": [llr(w, *s) for pair in pairs for s in sides for w in pair]}
