"""A wrong shape, type or stride gives an exception or the right result, and never a crash."""

import copy
import gc
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import softbit
from softbit import (
    array,
    coloured_noise,
    convolutional,
    doa,
    equalise,
    fft,
    interleaver,
    joint_source,
    lte,
    mmse,
    nr,
    nr_control,
    ofdm,
    polar,
    qam,
    rotated,
    signal,
    space_time,
    turbo,
)
from softbit.trellis import Trellis
from support import Case

ODD = [None, "", "qpsk", b"\1", -1, 0, 1, 3, 2**32 + 40, 2**70, 0.5, np.nan, 1j, [], [[1], []], {}]


def misshapen(good):
    flat = good.reshape(-1)
    yield from (good[..., :-1], good[..., :0], good[:1], good[:0], good[None], flat, flat[0])
    yield from (good.T, np.concatenate([good, good], axis=-1), good.astype(object))
    yield from (np.full(good.shape, value) for value in (np.nan, np.inf, 1j, 2**31, True, "1"))
    yield from (np.ones(good.shape, np.int16), np.ones((*good.shape, 2), np.int16))


def laid_out_oddly(good):
    yield np.repeat(good, 2, axis=-1)[..., ::2]
    yield good[..., ::-1].copy()[..., ::-1]
    yield np.asfortranarray(good)
    yield good.astype(good.dtype.newbyteorder())
    yield np.frombuffer(b"\0" + good.tobytes(), good.dtype, offset=1).reshape(good.shape)


def outcome(result):
    if isinstance(result, (tuple, list)):
        return [outcome(part) for part in result]
    if hasattr(result, "__dict__"):
        return {key: outcome(value) for key, value in vars(result).items() if key[0] != "_"}
    return result


class Misuse(Case):
    def calls(self, engine):
        """Functions, with arguments and options that it accepts."""
        on = {"engine": engine}
        bits, llr, y = self.bits(2, 40), self.llr(self.bits(2, 132)), self.noise((2, 66), 1)
        h, vectors = self.noise((2, 3, 2), 1), self.noise((2, 4, 3), 1)
        sent, block = lte.Transmission(40, 66, "qpsk"), lte.CodeBlock(40, 132)
        shared = nr.Transmission(40, 66, "qpsk", 0.3)
        code, conv = turbo.Code(40, "lte", **on), convolutional.Code([7, 5], **on)
        p, places, steps = interleaver.random(40), array.linear(3), turbo.Steps(code, llr[0])
        coloured = coloured_noise.Link(interleaver.random(33), 1, modulation="qpsk", **on)
        source = joint_source.SourceCode({"0": 0.5, "1": 0.5})
        joint = joint_source.Link(source, 40, modulation="qpsk", **on)
        turned, mimo = rotated.Link(40, 2, **on), space_time.Link(code, 2, **on)
        finder, once = doa.Receiver(places, "qpsk", max_snapshots=8, **on), {"iterations": 1}
        aided = {"estimator": "data-aided", "priors": llr[:, :4]}
        known = {"input_llr": llr[:, :66, None], "start_costs": abs(llr[:, :4])}
        plain = polar.Code(polar.frozen_set(64, 40), **on)
        control = nr_control.Block("uci", 40, 132, c_init=1, **on)
        return [
            (softbit.to_fixed, [llr], on),
            (softbit.crc, [bits, "crc16"], on),
            (interleaver.invert, [p], {}),
            (qam.modulate, [bits, y[0, :4]], on),
            (qam.soft_map, [llr, "qpsk"], on),
            (qam.demap, [y, "qpsk", abs(y)], {"gains": y, "priors": llr, **on}),
            (qam.estimate_noise, [y[:, :4], "qpsk"], on),
            (
                Trellis,
                [np.arange(4) >> 1, np.arange(4) & 1, np.arange(4) & 1],
                {"cost": llr[0, :4]},
            ),
            (conv.trellis().decode, [llr.reshape(2, 66, 2)], known),
            (convolutional.Code, [np.array([7, 5])], {"feedback": 7}),
            (conv.encode, [bits], {}),
            (conv.decode, [llr], {}),
            (turbo.Code, [40, [(7, [5]), (7, [5])], p], {"order": 8 * p, **on}),
            (code.encode, [bits], {}),
            (code.decode, [llr], once),
            (steps.update, [llr[0]], {}),
            (steps.write_extrinsic, [0, llr[0, :40]], {}),
            (lte.turbo_encode, [bits], on),
            (lte.turbo_decode, [llr], {**once, **on}),
            (lte.transmit, [bits, sent], on),
            (lte.receive, [y, sent, 1.0], {"harq": None, **once, **on}),
            (lte.decode, [llr, sent], {**once, **on}),
            (lte.segment, [bits], on),
            (lte.desegment, [[self.bits(64)], 40], on),
            (lte.rate_match, [self.bits(132), block], on),
            (lte.rate_dematch, [llr, block], on),
            (lte.conv_rate_match, [bits[:, :39], 50], on),
            (lte.conv_rate_dematch, [llr, 13], on),
            (lte.interleave, [self.bits(132), sent], on),
            (lte.deinterleave, [llr, sent], on),
            (lte.scramble, [bits, 5], on),
            (lte.descramble, [llr, 5], on),
            (nr.Transmission.granted, [2, 12, 12, 3], {"layers": 2, "mcs_table": "qam256"}),
            (nr.transmit, [bits, shared], on),
            (nr.receive, [y, shared, 1.0], {"harq": None, **once, **on}),
            (nr.decode, [llr, shared], {**once, **on}),
            (nr.segment, [bits, 0.3], on),
            (nr.desegment, [self.bits(1, 56), 40, 0.3], on),
            (nr.rate_match, [self.bits(500), nr.CodeBlock(2, 10, 132)], on),
            (nr.rate_dematch, [llr, nr.CodeBlock(2, 10, 132)], on),
            (nr.interleave, [bits, "16qam"], on),
            (nr.deinterleave, [llr, "16qam"], on),
            (nr.map_layers, [y, 2], {}),
            (nr.demap_layers, [y], {}),
            (polar.frozen_set, [64, 40], {}),
            (polar.Code, [self.bits(64)], {"crc": "crc6", **on}),
            (plain.encode, [bits], {}),
            (plain.decode, [llr[:, :64]], {"list_size": 2}),
            (nr_control.Block, ["dci", 40, 108], {"c_init": 1, "rnti": 2, **on}),
            (control.encode, [bits], {}),
            (control.decode, [llr], {"list_size": 2}),
            (lambda *one: nr_control.search([one], [1]), [llr[0, :108], 40, 1], {}),
            (mmse.detect, [y[:, :3], h, 1.0], {"means": y[:, :2], "variances": 0.5, **on}),
            (mmse.Filters, [h, 1.0], {"variances": abs(y[:, :2]), **on}),
            (mmse.Filters(h, 1.0, **on).apply, [vectors], {"means": vectors[..., :2]}),
            (mmse.detect_grid, [h[0], h[:2], 1.0], on),
            (mmse.solve, [np.eye(3), y[0, :3]], on),
            (fft.forward, [y[:, :60]], {"exponent": 1, **on}),
            (ofdm.Modem, [8, 3], {"offset": 1, "prefix": 3, "advance": 1, "precoded": 1, **on}),
            (ofdm.Modem(8, 2, prefix=3, **on).modulate, [h], {"first_symbol": 1}),
            (ofdm.Modem(8, 2, prefix=3, **on).demodulate, [y], {"first_symbol": 1}),
            (ofdm.zadoff_chu, [63, 25], {"first": 1, "count": 9, **on}),
            (ofdm.gold_pilots, [9, 5], {"first": 1, **on}),
            (ofdm.base_sequence, [72, 5], {"number": 1, "cyclic_shift": 2, **on}),
            (ofdm.pusch_pilots, [24, 5, 3], {"cyclic_shift": 2, **on}),
            (equalise.estimate, [h, np.ones((1, 2)), [1]], {"first_subcarriers": [0], **on}),
            (equalise.combine, [h, h, 1.0], on),
            (equalise.sc_fdma, [y, abs(y)], on),
            (signal.shift, [y, 0.1, 2.0], {"phase": 1.0, **on}),
            (signal.resample, [y, 3, 2], {"bandwidth": 1.0, "taps": 8, "drift_ppm": 1.0, **on}),
            (signal.correlate, [y, y[0, :9]], on),
            (array.steer, [places, llr[0, :2] / 9], on),
            (array.beamform, [h, y[:, :3]], on),
            (doa.Receiver, [places, "qpsk", code], {"sector": (0, 1), **on}),
            (finder.receive, [h], aided),
            (coloured_noise.Link, [p, 1], on),
            (coloured_noise.design, [np.array([2, 1])], on),
            (coloured.receive, [y, (1.0, [0.5])], once),
            (coloured.estimate, [y[0]], {}),
            (source.encode, [bits[0], 30], {}),
            (source.decode, [bits[0]], {}),
            (joint.transmit, [bits], {}),
            (joint.receive, [y, 1.0], once),
            (joint.decode, [llr], once),
            (rotated.Link, [38, 2], {"interleavers": np.array([p, p]), **on}),
            (turned.transmit, [bits], {}),
            (turned.receive, [y[:, :42].reshape(2, 21, 2), y[:, :2], 1.0], once),
            (space_time.Link, [code, 2, 2], on),
            (mimo.transmit, [bits], {}),
            (mimo.receive, [y.reshape(2, 33, 2), h[:, None, :2], 1.0], once),
        ]

    def test_every_argument(self):
        for engine in "auto", "ref":
            for function, arguments, options in self.calls(engine):
                with self.subTest(function=function.__qualname__, engine=engine):
                    self.vary(function, dict(enumerate(arguments)), options)

    def vary(self, function, arguments, options):
        def run(changes):
            given = {**arguments, **options, **changes}
            return function(*[given[i] for i in arguments], **{key: given[key] for key in options})

        wanted = outcome(run({}))
        for key, good in {**arguments, **options}.items():
            is_array = isinstance(good, np.ndarray)
            for same in laid_out_oddly(good) if is_array else []:
                np.testing.assert_equal(outcome(run({key: same})), wanted)
            for bad in [*ODD, *(misshapen(good) if is_array else [])]:
                try:
                    run({key: bad})
                except (TypeError, ValueError) as error:
                    self.assertTrue(str(error))

    def test_messages_name_the_cause(self):
        llr, pair = np.ones((2, 132)), [(7, [5]), (7, [5])]
        holed = np.where(np.arange(264).reshape(2, 132) == 139, np.nan, llr)
        code, sent = turbo.Code(40, "lte"), lte.Transmission(40, 66, "qpsk")
        for message, attempt in {
            r"llr\[1, 7\] is NaN": lambda: lte.turbo_decode(holed),
            "nearest is 40 or 48": lambda: lte.turbo_encode(np.ones(44)),
            r"shape \(132, 2\), expected \(..., 132\)": lambda: code.decode(llr.T),
            "int64, expected floats in nats": lambda: code.decode(llr.astype(np.int64)),
            "holds 2, expected 0 or 1": lambda: code.encode(np.arange(40)),
            "expected one of: scaled, maxlog, logmap": lambda: code.decode(llr, algorithm="sova"),
            "iterations is 0": lambda: code.decode(llr, iterations=0),
            "k is 4294967336": lambda: turbo.Code(2**32 + 40, "lte"),
            "not a permutation": lambda: turbo.Code(4, pair, [0, 1, 1, 2]),
            r"interleaver has the shape \(3,\)": lambda: turbo.Code(4, pair, [0, 1, 2]),
            "redundancy version": lambda: lte.Transmission(40, 66, "qpsk", rv=4),
            "needs 2, 4, 8": lambda: qam.modulate([0], [1, 2, 3]),
            "variance is negative": lambda: qam.demap([1], "qpsk", -1),
            "I and Q, use int16": lambda: qam.demap([[4096, 0]], "qpsk", 1),
            "another engine": lambda: lte.decode(llr[0], sent, harq=lte.Harq(engine="ref")),
            "holds one block": lambda: lte.decode(llr, sent, harq=lte.Harq()),
        }.items():
            with self.subTest(message), self.assertRaisesRegex((TypeError, ValueError), message):
                attempt()

    def test_an_error_crosses_to_another_process(self):
        with self.assertRaises(softbit.Error) as caught:
            interleaver.lte(41)
        self.assertEqual(
            pickle.loads(pickle.dumps(caught.exception)).status, "SOFTBIT_ERR_BLOCK_SIZE"
        )

    def test_objects_own_what_they_point_to(self):
        permutation, bits = interleaver.random(40), self.bits(40)
        code = turbo.Code(40, [(7, [5]), (7, [5])], permutation, engine="ref")
        wanted, twin = code.encode(bits), copy.copy(code)
        permutation[:] = 2**31
        self.assertRaises(AttributeError, setattr, code, "length", 1)
        self.assertRaises(TypeError, copy.deepcopy, code)
        del code
        gc.collect()
        self.same(twin.encode(bits), wanted)


class Threads(Case):
    def test_one_object_in_four_threads(self):
        code = turbo.Code(1024, "lte")
        blocks = self.llr(code.encode(self.bits(64, 1024)), 1.5)
        for decode in code.decode, lte.turbo_decode:
            with ThreadPoolExecutor(4) as pool:
                found = list(pool.map(lambda llr, f=decode: f(llr, soft=True).soft, blocks))
            self.same(found, [decode(llr, soft=True).soft for llr in blocks])

    def test_the_gil_is_released(self):
        """With so long an interval, this thread runs on only when the other one lets it."""
        self.addCleanup(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(1000)
        version, seen = softbit._library.function("version"), []

        def spin():
            for _ in range(10**7):
                version()
                if seen:
                    return seen.append("in time")

        worker = threading.Thread(target=spin)
        worker.start()
        seen.append("ran")
        worker.join()
        self.assertEqual(seen, ["ran", "in time"])
