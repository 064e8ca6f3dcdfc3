"""The five links' transmitters in NumPy alone, as docs/frames.md defines them."""

import numpy as np

COLUMNS = [int(f"{place:05b}"[::-1], 2) for place in range(32)]  # TS 36.212, table 5.1.4-1
QPP = {40: (3, 10), 104: (7, 26), 512: (31, 64)}  # of table 5.1.3-3


def taps(octal, memory):
    return np.array([octal >> (memory - delay) & 1 for delay in range(memory + 1)])


def encode(bits, feedback, parity, *, tail):
    """A recursive encoder's inputs and parities, as (steps, 2)."""
    memory = feedback.bit_length() - 1
    back, forward, state, steps = taps(feedback, memory), taps(parity, memory), [0] * memory, []
    for n in range(len(bits) + memory * tail):
        fed = back[1:] @ state % 2
        bit = bits[n] if n < len(bits) else fed
        register = [bit ^ fed, *state]
        steps.append((bit, forward @ register % 2))
        state = register[:-1]
    return np.array(steps)


def modulate(bits, width):
    """TS 36.211 7.1; or real BPSK, for a width of 1."""
    signs = 1.0 - 2 * np.reshape(bits, (-1, width))
    if width == 1:
        return signs[:, 0] + 0j
    levels = np.ones((len(signs), 2))
    for depth in range(1, width // 2):
        levels = 2**depth - signs[:, width - 2 * depth : width - 2 * depth + 2] * levels
    return (signs[:, :2] * levels) @ [1, 1j] / np.sqrt(2 * (2**width - 1) / 3)


def pilots(count, streams=1):
    signs = [(-1) ** sum(p >> i & 3 == 3 for i in range(20)) for p in range(count)]
    return np.c_[signs] * np.exp(2j * np.pi * np.outer(range(count), range(streams)) / count)


def coloured_noise(bits, width, interleaver):
    both = [encode(u, 0o31, 0o27, tail=False) for u in (bits, bits[interleaver])]
    return modulate([steps.T if width == 1 else steps for steps in both], width)


def subblock(stream, shift=0):
    cells = np.r_[np.full(-len(stream) % 32, -1), stream]
    return np.roll(cells, -shift).reshape(-1, 32)[:, COLUMNS].T.ravel()


def joint_source_bits(bits, width, *, prioritised):
    k, n = len(bits), np.arange(len(bits))
    interleaved = bits[(QPP[k][0] * n + QPP[k][1] * n * n) % k]
    first, second = (encode(u, 0o13, 0o15, tail=True) for u in (bits, interleaved))
    d, tails = np.c_[first[:k], second[:k, 1]], np.r_[first[k:], second[k:]].ravel()
    if not prioritised:
        d = np.r_[d, tails.reshape(4, 3)]
        buffer = np.r_[subblock(d[:, 0]), np.c_[subblock(d[:, 1]), subblock(d[:, 2], 1)].ravel()]
        buffer = np.roll(buffer, -2 * len(buffer) // 96)
        return buffer[buffer >= 0]
    d0, d1, d2 = (cells[cells >= 0] for cells in map(subblock, d.T))
    parities, weak = np.c_[d1, d2].ravel(), width // 2 - 1
    axes = np.r_[np.c_[d0, parities[: k * weak].reshape(k, weak)].ravel(), parities[k * weak :]]
    return np.r_[axes, tails].reshape(-1, 2, width // 2).swapaxes(1, 2).ravel()


def space_time(bits, width, streams, interleaver, bit_interleaver):
    steps = encode(bits, 0o7, 0o5, tail=True)
    steps[1::2, 1] = encode(steps[interleaver, 0], 0o7, 0o5, tail=False)[1::2, 1]
    return modulate(steps.ravel()[bit_interleaver], width).reshape(-1, streams)


def rotated(bits, width, blocks, interleaver, generators=(0o5, 0o7), f=0.0):
    memory = max(generators).bit_length() - 1
    code = np.stack([np.convolve(bits, taps(g, memory)) % 2 for g in generators], 1)
    streams = np.cumsum(code.reshape(-1, blocks)[interleaver], axis=0) % 2
    b = np.arange(blocks)
    rotation = np.exp(2j * np.pi * np.outer(f - b, b) / blocks) / np.sqrt(blocks)
    return np.stack([modulate(stream, width) for stream in streams.T], 1) @ rotation.T


def doa_sizes(slots, rate):
    """K, and the parities that are sent."""
    k = int((slots - 12) * rate)
    return k, min(slots - 12 - k, 2 * k)


def doa(bits, width, slots, rate, interleaver, bit_interleaver):
    (k, parities), n = doa_sizes(slots, rate), np.arange(len(bits) + 1)
    first, second = (encode(u, 0o13, 0o15, tail=True) for u in (bits, bits[interleaver]))
    sent = np.c_[
        np.ones(k),
        np.diff(-(-n * ((parities + 1) // 2) // k)),
        np.diff(n * (parities // 2) // k),
    ]
    code = np.r_[np.c_[first[:k], second[:k, 1]][sent > 0], np.c_[first[k:], second[k:]].ravel()]
    return modulate(np.r_[code[bit_interleaver], np.zeros(slots - len(code))], width)
