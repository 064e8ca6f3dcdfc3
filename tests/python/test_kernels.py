"""Each kernel on each engine, against NumPy's own arithmetic wherever there is a formula."""

import binascii
import itertools

import numpy as np
import softbit
from softbit import array, convolutional, interleaver, lte, mmse, qam, turbo
from softbit.trellis import Trellis
from support import Case, on_each_engine, pairs


class Basics(Case):
    @on_each_engine
    def test_llr_formats(self, engine):
        nats = [0.0625, 0.19, -2.0, 20.0, np.inf, -1e300]
        self.same(softbit.to_fixed(nats, engine=engine), [0, 2, -16, 160, 32767, -32767])
        self.same(softbit.to_fixed(nats, int8=True, engine=engine), [0, 2, -16, 127, 127, -127])
        self.same(softbit.to_nats(np.int8([-128, 3]), engine=engine), [-16, 0.375])

    @on_each_engine
    def test_crc(self, engine):
        bits = self.bits(3, 72)
        wanted = [binascii.crc_hqx(bytes(row), 0) for row in np.packbits(bits, axis=1)]
        self.same(softbit.crc(bits, "CRC-16", engine=engine) @ 2 ** np.arange(16)[::-1], wanted)

    def test_interleavers(self):
        i = np.arange(40)
        self.same(interleaver.lte(40), (3 * i + 10 * i * i) % 40)
        self.same(interleaver.umts(481)[:4], [478, 425, 372, 319])
        for p in interleaver.ccsds(1784), interleaver.random(99), interleaver.random(99, spread=5):
            self.same(p[interleaver.invert(p)], np.arange(p.size))
        self.assertGreater(abs(np.diff(p.astype(int))).min(), 5)


class Modulation(Case):
    def test_spellings(self):
        for name in "16QAM", "qam16", "16-QAM", "Qam_16":
            self.assertEqual(qam.bits_per_symbol(name), 4)

    @on_each_engine
    def test_demapping_with_gains_priors_and_variances(self, engine):
        labels = np.array(list(itertools.product([0, 1], repeat=3)))
        points = np.exp(2j * np.pi * np.arange(8) / 8)
        bits = self.bits(2, 27)
        sent = qam.modulate(bits, points, engine=engine)
        self.same(sent, points[bits.reshape(2, 9, 3) @ [4, 2, 1]], 1e-6)

        gains, variances = 1 + self.noise((9,), 0.1), np.array([[0.2], [0.5]])
        received, priors = self.noisy(gains * sent, 0.2), self.llr(bits, 2)
        distances = abs(received[..., None] - gains[:, None] * points) ** 2
        weights = np.exp(-distances / variances[..., None] - priors.reshape(2, 9, 3) @ labels.T)
        wanted = np.log(weights @ (1 - labels) / (weights @ labels)).reshape(2, 27) - priors
        options = {"priors": priors, "algorithm": "Log-MAP", "engine": engine}
        self.same(qam.demap(received, points, variances, gains=gains, **options), wanted, 0.26)
        fixed = qam.demap(pairs(received), points, variances, gains=pairs(gains), **options)
        self.same(softbit.to_nats(fixed), wanted, 0.3)

    @on_each_engine
    def test_scale_soft_symbols_and_noise(self, engine):
        self.same(qam.demap([0.5], "bpsk-real", 1, engine=engine), [2])
        self.same(qam.demap([0.5, -99], "bpsk-real", 1, int8=True, engine=engine), [16, -127])
        means, variances = qam.soft_map([[1.0, -3.0]], "bpsk-real", engine=engine)
        self.same(means, np.tanh([[0.5, -1.5]]), 1e-4)
        self.same(variances, 1 - abs(means) ** 2, 1e-4)
        received = self.noisy(qam.modulate(self.bits(2, 8000), "16qam"), 0.02)
        self.same(qam.estimate_noise(received, "16qam", engine=engine), [0.02, 0.02], 0.002)

    def test_fixed_point_in_gives_fixed_point_out(self):
        symbols = qam.modulate([0, 1], "qpsk", fixed=True)
        self.same(symbols, [[2896, -2896]])
        llr = qam.demap(symbols, "qpsk", 1)
        self.assertEqual((llr.dtype, llr.tolist()), (np.int16, [16, -16]))
        self.assertEqual(qam.soft_map(llr, "qpsk")[0].shape, (1, 2))


class Codes(Case):
    @on_each_engine
    def test_a_trellis_against_exhaustive_search(self, engine):
        code = convolutional.Code([0o7, 0o5], ends="truncated", engine=engine)
        messages = np.array(list(itertools.product([0, 1], repeat=6)))
        llr, priors = self.llr(self.bits(3, 12), 2), self.llr(self.bits(3, 6), 4)
        costs = llr @ code.encode(messages).T + priors @ messages.T
        wanted = [costs[:, m == 1].min(1) - costs[:, m == 0].min(1) for m in messages.T]
        inputs, codes = code.trellis().decode(
            llr.reshape(3, 6, 2),
            input_llr=priors[..., None],
            ends="truncated",
            algorithm="max-log",
            output="posterior",
        )
        self.same(inputs[..., 0], np.transpose(wanted))
        self.assertEqual(codes.shape, (3, 6, 2))

    @on_each_engine
    def test_metrics_and_costs(self, engine):
        trellis = Trellis([0, 0], [0, 0], [0, 1], metric=[0, 1], cost=[0.0, 0.5], engine=engine)
        inputs, codes = trellis.decode(metrics=[[1.0, 3.0], [2.0, 0.0]], algorithm="max-log")
        self.same(inputs, [[2.5], [-1.5]])
        self.assertEqual(codes.shape, (2, 0))

    @on_each_engine
    def test_convolutional_codes(self, engine):
        self.same(convolutional.Code([7, 5], engine=engine).encode([1]), [1, 1, 1, 0, 1, 1])
        self.same(convolutional.Code([-7, 5], engine=engine).encode([1]), [0, 1, 0, 0, 0, 1])
        for ends, sign in itertools.product(["terminated", "tail-biting"], [1, -1]):
            code = convolutional.Code([0o15, sign * 0o17, 0o13], ends=ends, engine=engine)
            bits = self.bits(2, 3, 37)
            decoded = code.decode(self.llr(code.encode(bits)), soft=True)
            self.same(decoded.bits, bits)
            self.same(decoded.soft < 0, bits)

    @on_each_engine
    def test_turbo_codes(self, engine):
        pair = [turbo.Constituent(7, [5], "interleaved"), turbo.Constituent(7, [5], "none")]
        custom = turbo.Code(99, pair, interleaver.random(101), puncturing="1,10,01", engine=engine)
        self.assertEqual((custom.length, custom.order()[:4].tolist()), (202, [0, 1, 8, 13]))
        self.assertEqual(turbo.Code(1784, "CCSDS-1/4").length, 7152)
        for code in custom, turbo.Code(45, "UMTS", engine=engine):
            bits = self.bits(2, code.k)
            decoded = code.decode(self.llr(code.encode(bits), 0.3), stop="agreement")
            self.same(decoded.bits, bits)
            self.assertTrue(decoded.stopped.all() and (decoded.iterations < 8).all())

    @on_each_engine
    def test_steps_add_up_to_a_decoding(self, engine):
        code = turbo.Code(40, "lte", engine=engine)
        sent = code.encode(self.bits(40))
        llr = self.llr(sent)
        steps = turbo.Steps(code, llr, iterations=2)
        for constituent in 0, 1, 0, 1:
            steps.step(constituent)
        self.same(steps.read().soft, code.decode(llr, iterations=2, soft=True).soft)
        posterior, extrinsic = steps.read_codeword()
        self.same(posterior < 0, sent)
        self.same(posterior - extrinsic, llr, 0.26)
        steps.write_extrinsic(1, np.full(40, 2.0))
        steps.update(llr)
        self.same(steps.read_extrinsic(1), np.full(40, 2.0))


class Antennas(Case):
    @on_each_engine
    def test_mmse(self, engine):
        channels, received = self.noise((5, 4, 3), 0.5), self.noise((5, 2, 4), 0.5)
        adjoint = channels.conj().swapaxes(1, 2)
        gram = adjoint @ channels + 0.1 * np.eye(3)
        filters = np.linalg.solve(gram, adjoint)
        bias = np.einsum("nii->ni", filters @ channels).real
        wanted = received @ filters.swapaxes(1, 2) / bias[:, None]

        estimates, variances = mmse.detect(received[:, 0], channels, 0.1, engine=engine)
        self.same(estimates, wanted[:, 0], 1e-4)
        self.same(variances, 1 / bias - 1, 1e-4)
        kept = mmse.Filters(channels, 0.1, engine=engine)
        self.same(kept.apply(received)[0], wanted, 1e-4)
        kept.restate(0.0)
        self.assertTrue((kept.apply(received)[1][:, 0] < variances).all())
        sides = received[:, 0, :3]
        self.same(gram @ mmse.solve(gram, sides, engine=engine)[..., None], sides[..., None], 1e-4)

    def test_a_chain_in_integers_alone(self):
        sent, bits = lte.Transmission(256, 300, "16qam", layers=2), self.bits(3, 256)
        channels = self.noise((3, 150, 2, 2), 0.5)
        channels[:, 0] = 0
        clean = channels @ lte.transmit(bits, sent).reshape(3, 150, 2, 1)
        given = pairs(self.noisy(clean[..., 0], 0.05)), pairs(channels), 0.05
        wanted, their_variances = mmse.detect(*given)
        for engine in softbit.engines()[:-1]:
            estimates, variances = mmse.detect_integer(*given, engine=engine)
            self.same(estimates[:, 1:], wanted[:, 1:], 2)
            self.same(variances[:, 1:] / their_variances[:, 1:], np.ones((3, 149, 2)), 1e-3)
            self.assertTrue(np.isinf(variances[:, 0]).all())
            symbols, variances = estimates.reshape(3, 300, 2), variances.reshape(3, 300)
            llr = qam.demap_integer(symbols, "16qam", variances, engine=engine)
            self.same(llr, qam.demap(symbols, "16qam", variances), 1)
            self.same(lte.receive_integer(symbols, sent, variances, engine=engine).bits, bits)
            system = pairs(np.array([[2, 1 + 1j], [1 - 1j, 3]])), pairs(np.array([2j, 1 + 5j]))
            self.same(mmse.solve_integer(*system, engine=engine), [[4096, 0], [0, 8192]])
        self.assertRaisesRegex(ValueError, "negative", qam.demap_integer, symbols, "qpsk", -1)
        self.assertRaisesRegex(ValueError, "'ref'", mmse.detect_integer, *given, engine="ref")
        self.assertRaisesRegex(TypeError, "fixed point", qam.demap_integer, [1j], "qpsk", 1)

    @on_each_engine
    def test_certain_priors_cancel_the_other_streams(self, engine):
        channels, sent = self.noise((2, 3), 0.5), qam.modulate(self.bits(4, 6), "qpsk")
        given = [pairs(x) for x in (sent @ channels.T, channels, sent)]
        estimates, _ = mmse.detect(*given[:2], 0.01, means=given[2], variances=0, engine=engine)
        self.same(pairs(estimates) if engine == "ref" else estimates, given[2], 20)

    @on_each_engine
    def test_steering_and_beams(self, engine):
        self.same(array.linear(3), [[0, 0], [0.5, 0], [1, 0]])
        positions, angles = array.circular(5, 0.4), np.array([0.3, -1.0])
        steering = array.steer(positions, angles, engine=engine)
        self.same(
            steering, np.exp(2j * np.pi * (positions @ [np.sin(angles), np.cos(angles)]).T), 1e-5
        )
        snapshots = self.noise((2, 5, 7), 1)
        wanted = np.einsum("ba,ban->bn", steering.conj(), snapshots)
        self.same(array.beamform(snapshots, steering, engine=engine), wanted, 1e-4)
