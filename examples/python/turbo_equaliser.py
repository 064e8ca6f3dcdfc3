"""A turbo equaliser: a trellis for the channel's echoes and one for the code trade extrinsics."""

import numpy as np
from softbit import convolutional, interleaver
from softbit.trellis import Trellis

K, FRAMES, VARIANCE = 2046, 10, 0.3
TAPS = np.array([0.407, 0.815, 0.407])

code = convolutional.Code([0o7, 0o5])
permutation = interleaver.random(code.length(K))
inverse = interleaver.invert(permutation)

rng = np.random.default_rng(1)
bits = rng.integers(0, 2, (FRAMES, K))
sent = 1 - 2.0 * code.encode(bits)[:, permutation]
echoed = np.array([np.convolve([1, 1, *frame], TAPS, "valid") for frame in sent])  # from state 0
received = echoed + rng.normal(0, np.sqrt(VARIANCE), echoed.shape)

# A branch is the last three bits, the newest lowest. Its metric is the distance to its level.
branch = np.arange(8)
levels = (1 - 2 * (branch[:, np.newaxis] >> np.arange(3) & 1)) @ TAPS
equaliser = Trellis(branch >> 1, branch & 3, branch & 1, metric=branch)
metrics = (received[..., np.newaxis] - levels) ** 2 / (2 * VARIANCE)

decoder = code.trellis()
priors = np.zeros((*sent.shape, 1))
rates = []
for iteration in range(6):
    heard, _ = equaliser.decode(
        input_llr=priors, metrics=metrics, ends="truncated", algorithm="log-map"
    )
    soft, learnt = decoder.decode(heard[:, inverse].reshape(FRAMES, -1, 2), algorithm="log-map")
    priors = learnt.reshape(FRAMES, -1, 1)[:, permutation]
    rates.append(np.mean((soft[:, :K, 0] < 0) != bits))
    print(f"iteration {iteration + 1}: bit error rate {rates[-1]:.5f}")

assert rates[-1] < rates[0] / 20
