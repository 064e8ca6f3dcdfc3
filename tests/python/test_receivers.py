"""Each receiver decodes a batch, from floats and from fixed point."""

import numpy as np
from softbit import (
    array,
    coloured_noise,
    doa,
    interleaver,
    joint_source,
    qam,
    rotated,
    space_time,
    turbo,
)
from support import Case, on_each_engine, pairs


class Receivers(Case):
    @on_each_engine
    def test_coloured_noise(self, engine):
        link = coloured_noise.Link(interleaver.random(201), 1, modulation="qpsk", engine=engine)
        bits, noise = self.bits(2, 201), self.noise((2, link.symbols), 4 * (1 - 0.95**2))
        for n in range(1, link.symbols):
            noise[:, n] += 0.95 * noise[:, n - 1]
        received = link.transmit(bits) + noise
        model = coloured_noise.design([4, 3.8], engine=engine)
        self.same([model.noise_variance, *model.taps], [4, 0.95], 1e-5)
        self.same(link.receive(received, model).bits, bits)
        self.same(link.receive(pairs(received, 256)).bits, bits)
        self.same(link.estimate(received[0]).taps, [0.95], 0.1)

    @on_each_engine
    def test_joint_source(self, engine):
        source = joint_source.SourceCode({"0": 0.8, "10": 0.1, "110": 0.1})
        self.same(source.encode([2, 0, 1]), [1, 1, 0, 0, 1, 0])
        symbols = self.rng.choice(3, 256, p=[0.8, 0.1, 0.1])
        bits = source.encode(symbols, 256)
        link = joint_source.Link(source, 256, mapping="prioritized", engine=engine)
        received = self.noisy(link.transmit([bits, bits]), 0.25)
        self.same(link.receive(received, 0.25).bits, [bits, bits])
        self.same(link.receive(pairs(received), [0.25, 0.25]).bits, [bits, bits])
        found = source.decode(link.decode(qam.demap(received[0], "16qam", 0.25)).bits)
        self.assertEqual(joint_source.levenshtein(symbols, found), 256 - found.size)

    @on_each_engine
    def test_rotated(self, engine):
        tables = [interleaver.random(64, seed=b + 1) for b in range(3)]
        link = rotated.Link(94, 3, interleavers=tables, engine=engine)
        bits, gains = self.bits(2, 94), np.array([[1, 0.3j, -1], [0.5, 1, 1j]])
        sent = link.transmit(bits)
        plain = rotated.Link(94, 3, rotation="none").transmit(bits)
        self.same(sent, plain @ link.matrix().T, 1e-4)
        received = self.noisy(sent * gains[:, None], 0.1)
        self.same(link.receive(received, gains, 0.1, soft=True).soft < 0, bits)
        self.same(link.receive(pairs(received), pairs(gains), 0.1).bits, bits)

    @on_each_engine
    def test_space_time(self, engine):
        link = space_time.Link(space_time.published_code(240), 3, 4, fading_blocks=2, engine=engine)
        bits, channels = self.bits(2, 118), self.noise((2, 2, 4, 3), 1 / 3)
        sent = link.transmit(bits).reshape(2, 2, 20, 3)
        received = self.noisy((sent @ channels.swapaxes(2, 3)).reshape(2, 40, 4), 0.1)
        decoded = link.receive(received, channels, 0.1, cancellations=1, iterations=3)
        self.same(decoded.bits, bits)
        self.same(decoded.iterations, [6, 6])
        self.same(link.receive(pairs(received), pairs(channels), 0.1).bits, bits)

    @on_each_engine
    def test_direction_finding(self, engine):
        positions, code, bits = array.linear(4), turbo.Code(200, "lte"), self.bits(2, 200)
        receiver = doa.Receiver(positions, "qpsk", code, engine=engine)
        sent = code.encode(bits)
        waves = array.steer(positions, [0.4, -0.7])[..., None] * qam.modulate(sent, "qpsk")[:, None]
        snapshots = self.noisy(waves * 1j, 0.5)
        for given in snapshots, pairs(snapshots):
            found = receiver.receive(given)
            self.same(found.angle, [0.4, -0.7], 0.02)
            self.same(found.bits, bits)
            self.assertTrue(found.locked.all())
        self.assertEqual(receiver.likelihood([-0.8, -0.7, -0.6])[0].argmax(), 1)

        known = {"estimator": "data-aided", "priors": 99 - 198.0 * sent[0], "gain": 1j}
        aided = receiver.receive(snapshots[0], 0.5, **known)
        bound = receiver.bound(0.4, 2, "data-aided", known_phase=True)
        self.same(aided.variance / bound, 1, 0.2)
