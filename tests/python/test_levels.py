"""Max-Log takes floats at any scale, and decides as C and the commands do."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from softbit import convolutional, lte, turbo
from softbit._library import call, engine_named
from support import Case, on_each_engine

PROGRAM = Path(os.environ.get("SOFTBIT", Path(__file__).parents[2] / "build/tools/cli/softbit"))
K = 256
GAINS = np.array([0.03, 1, 1e4, 1e-6, 1e6, 1e-25, 1e25, 0.3])[:, None]


def decoders(engine="auto"):
    """Each with its encoder, and the command that does the same."""
    umts = turbo.Code(K, "umts", engine=engine)
    wifi = convolutional.Code([0o133, 0o171], engine=engine)

    def lte_decode(llr, **options):
        return lte.turbo_decode(llr, engine=engine, **options)

    return [
        (lte.turbo_encode, lte_decode, ["turbo-decode"]),
        (umts.encode, umts.decode, ["turbo-decode", "--code=umts"]),
        (wifi.encode, wifi.decode, ["conv-decode", "--code=wifi"]),
    ]


class Levels(Case):
    def floats(self, code, variance):
        return 2 * (1 - 2.0 * code + self.rng.normal(0, variance**0.5, code.shape)) / variance

    @on_each_engine
    def test_each_block_may_have_its_own_scale_with_known_bits_and_placeholders(self, engine):
        bits = self.bits(len(GAINS), K)
        for encode, decode, _ in decoders(engine):
            code = encode(bits)
            y = self.floats(code, 0.3)
            for scaled in np.float32(GAINS * y), 1e200 * GAINS * y, 1e-200 * GAINS * y:
                self.same(decode(scaled).bits, bits)
            for known in 1e30, np.finfo(np.float32).max, 1e300, np.inf:
                marked = (GAINS * y)[:5]
                marked[:, 3::9] = known * (1 - 2.0 * code[:5, 3::9])
                marked[:, 5::7] = 2.2e-16
                self.same(decode(marked).bits, bits[:5])

    def test_soft_output_is_at_the_scale_of_the_input(self):
        gains = 2.0 ** np.array([[-20], [-60], [30], [-200], [200]])
        for encode, decode, _ in decoders():
            y = self.llr(encode(self.bits(K)), 0.6)
            plain, scaled = (decode(x, soft=True, algorithm="maxlog") for x in (y, gains * y))
            soft = scaled.soft / gains
            self.same(soft[1:3], soft[:2])  # within the range of float32, they round alike
            self.same(abs(soft).mean(1) / abs(plain.soft).mean(), np.ones(5), within=0.1)
            if hasattr(plain, "weakest"):
                self.same(scaled.weakest, abs(scaled.soft).min(1))

    def test_log_map_keeps_true_llrs(self):
        for encode, decode, _ in decoders():
            y = 1e-4 * self.floats(encode(self.bits(2, K)), 0.3)
            self.same(decode(y, algorithm="logmap", soft=True).soft, np.zeros((2, K)))

    def test_steps_a_trellis_and_a_transport_block(self):
        bits, umts, code = self.bits(K), turbo.Code(K, "umts"), convolutional.Code([7, 5])
        y = 1e-5 * self.floats(umts.encode(bits), 0.3)
        steps = turbo.Steps(umts, y)
        steps.update(y)
        for constituent in 0, 1, 0, 1:
            steps.step(constituent)
        self.same(steps.read().bits, bits)
        posterior, extrinsic = steps.read_codeword()
        self.same(posterior - extrinsic, y, within=0.05 * abs(y).max())
        y = 1e-5 * self.floats(code.encode(bits), 0.1)
        self.same(code.trellis().decode(y.reshape(-1, 2))[0][:K, 0] < 0, bits)
        sent = lte.Transmission(K, 400, "qpsk")
        self.same(lte.decode(1e-5 * self.floats(lte.encode(bits, sent), 0.3), sent).bits, bits)

    def noisy_blocks(self, encode):
        """Too noisy to decode, so that any difference in rounding shows."""
        y = GAINS * self.floats(encode(self.bits(len(GAINS), K)), 3)
        y[:4, :10] = 1e30
        return y

    def test_c_decides_the_same(self):
        for encode, decode, _ in decoders():
            y = np.float32(self.noisy_blocks(encode))
            llr = np.zeros(y.shape, np.int16)
            for to, row in zip(llr, y):
                call("llr_from_float_block", engine_named("auto"), to, None, row, row.size, K)
            self.same(decode(y).bits, decode(llr).bits)

    def test_the_commands_decide_the_same(self):
        if not PROGRAM.exists():
            self.skipTest(f"{PROGRAM} is absent")
        for encode, decode, command in decoders():
            y = self.noisy_blocks(encode)
            for values in np.float32(y), y, 1e150 * y, 1e-150 * y:
                with tempfile.TemporaryDirectory() as folder:
                    np.save(f"{folder}/in.npy", values)
                    arguments = [PROGRAM.resolve(), *command, "in.npy", "-o", "out.npy", f"--k={K}"]
                    subprocess.run(arguments, cwd=folder, check=True, capture_output=True)
                    self.same(np.load(f"{folder}/out.npy"), decode(values).bits)
