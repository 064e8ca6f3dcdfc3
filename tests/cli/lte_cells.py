"""An LTE downlink from TS 36.211 and 36.212, in NumPy. It shares nothing with the product."""

from dataclasses import dataclass

import numpy as np

BANDWIDTHS = [6, 15, 25, 50, 75, 100]
CRC_MASKS = {1: 0x0000, 2: 0xFFFF, 4: 0x5555}
COLUMNS = [int(f"{i:05b}"[::-1], 2) ^ 1 for i in range(32)]
TS = 1 / 30.72e6


def gold(c_init, count):
    x1, x2 = 1, c_init
    bits = []
    for _ in range(1600 + count):
        bits.append((x1 ^ x2) & 1)
        x1 = x1 >> 1 | ((x1 ^ x1 >> 3) & 1) << 30
        x2 = x2 >> 1 | ((x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3) & 1) << 30
    return np.array(bits[1600:])


def qpsk(bits):
    return (1 - 2 * bits[::2] + 1j * (1 - 2 * bits[1::2])) / np.sqrt(2)


def primary(cell_id):
    n = np.delete(np.arange(63), 31)
    return np.exp(-1j * np.pi * [25, 29, 34][cell_id % 3] * n * (n + 1) / 63)


def m_sequence(*taps):
    x = [0, 0, 0, 0, 1]
    for i in range(26):
        x.append(sum(x[i + tap] for tap in taps) % 2)
    return 1 - 2 * np.array(x)


def secondary(cell_id, subframe):
    """The pairs of shifts are listed as table 6.11.2.1-1 runs: by their distance, then in order."""
    pairs = [(m, m + apart) for apart in range(1, 8) for m in range(31 - apart)]
    first, second = pairs[cell_id // 3][:: 1 if subframe == 0 else -1]
    s, c, z = m_sequence(0, 2), m_sequence(0, 3), m_sequence(0, 1, 2, 4)
    even = np.roll(s, -first) * np.roll(c, -(cell_id % 3))
    odd = np.roll(s, -second) * np.roll(c, -(cell_id % 3 + 3)) * np.roll(z, -(first % 8))
    return np.column_stack([even, odd]).ravel()


def broadcast_bits(mib, ports, count):
    remainder = mib << 16
    for i in range(23, -1, -1):
        remainder ^= (remainder >> (16 + i) & 1) * (0x11021 << i)
    block = np.array([int(b) for b in f"{mib:024b}{remainder ^ CRC_MASKS[ports]:016b}"])
    streams = [
        sum(np.roll(block, delay) for delay in range(7) if generator >> (6 - delay) & 1) % 2
        for generator in (0o133, 0o171, 0o165)
    ]
    order = [32 * row + column - 24 for column in COLUMNS for row in range(2)]
    return np.resize([stream[i] for stream in streams for i in order if i >= 0], count)


def diversity(symbols, ports):
    """What each port sends."""
    sent = np.zeros((ports, len(symbols)), complex)
    if ports == 1:
        return sent + symbols
    for pair, (a, b) in enumerate(symbols.reshape(-1, 2) / np.sqrt(2)):
        first, second = (0, 1) if ports == 2 else (pair % 2, pair % 2 + 2)
        sent[first, 2 * pair : 2 * pair + 2] = a, b
        sent[second, 2 * pair : 2 * pair + 2] = -b.conjugate(), a.conjugate()
    return sent


@dataclass
class Cell:
    """Only its middle 72 subcarriers are sent, at a power of 1 each when they are in use."""

    cell_id: int
    tdd: bool = False
    extended: bool = False
    ports: int = 2
    resource_blocks: int = 50
    first_frame: int = 0
    load: float = 1.0  # the share of the other resource elements that carry data
    uplink: float = 0.0  # the amplitude of a handset, in TDD's subframes 2, 3, 7 and 8
    echoes: tuple = ()  # the delays in seconds of further paths, which are half as strong

    def mib(self, frame):
        code = BANDWIDTHS.index(self.resource_blocks)
        return code << 21 | 0b010 << 18 | (frame % 1024 // 4) << 10

    @property
    def symbols(self):
        return 6 if self.extended else 7

    def pilots(self, port, slot):
        """Symbols of the slot, and their lowest subcarriers."""
        last = self.symbols - 3
        offsets = [{0: 0, last: 3}, {0: 3, last: 0}, {1: 3 * (slot % 2)}, {1: 3 + 3 * (slot % 2)}]
        return [(symbol, (v + self.cell_id) % 6) for symbol, v in offsets[port].items()]

    def pilot_grid(self):
        grid = np.zeros((self.ports, 20, self.symbols, 72), complex)
        for port in range(self.ports):
            for slot in range(20):
                for symbol, k in self.pilots(port, slot):
                    c_init = 1024 * (7 * (slot + 1) + symbol + 1) * (2 * self.cell_id + 1)
                    c_init += 2 * self.cell_id + (not self.extended)
                    grid[port, slot, symbol, k::6] = qpsk(gold(c_init, 232))[104:]
        return grid

    def frame(self, number, pilots, rng):
        """[port][slot][symbol][subcarrier]"""
        shape = pilots.shape[1:]
        data = qpsk(rng.integers(0, 2, 2 * pilots[0].size)) * (
            rng.random(pilots[0].size) < self.load
        )
        grid = diversity(data, self.ports).reshape(pilots.shape)
        grid = np.where(pilots.any(axis=0), pilots / np.sqrt(min(self.ports, 2)), grid)

        for slot in 0, 10:
            places = [(slot + 2, 2), (slot + 1, -1)] if self.tdd else [(slot, -1), (slot, -2)]
            signals = primary(self.cell_id), secondary(self.cell_id, slot // 2)
            for (its_slot, symbol), values in zip(places, signals):
                grid[:, its_slot, symbol] = 0
                grid[0, its_slot, symbol, 5:67] = values

        free = np.ones((4, 72), bool)
        for port in range(4):
            for symbol, k in self.pilots(port, 1):
                free[symbol : symbol + 1, k::6] = False
        count = 8 * free.sum()
        bits = broadcast_bits(self.mib(number), self.ports, count) ^ gold(self.cell_id, count)
        grid[:, 1, :4] = pilots[:, 1, :4] / np.sqrt(min(self.ports, 2))
        grid[:, 1, :4][:, free] = diversity(qpsk(bits).reshape(4, -1)[number % 4], self.ports)

        for slot in [4, 5, 6, 7, 14, 15, 16, 17] if self.tdd else []:
            grid[:, slot] = 0
            grid[0, slot] = self.uplink * np.exp(2j * np.pi * rng.random(shape[1:]))
        return grid

    def samples(self, times, rng):
        """The signal at any times from 0 up. Its power is 72 when all subcarriers are in use."""
        pilots = self.pilot_grid()
        frames = range(self.first_frame, self.first_frame + int(times.max() / 0.01) + 1)
        grid = np.concatenate([self.frame(number, pilots, rng) for number in frames], axis=1)
        numbers = np.delete(np.arange(-36, 37), 36)
        delays = np.array([0, *self.echoes])
        paths = np.exp(2j * np.pi * rng.random((self.ports, len(delays)))) * np.where(
            delays, 0.7, 1
        )
        channel = paths @ np.exp(-2j * np.pi * 15e3 * np.outer(delays, numbers))
        channel /= np.sqrt(np.mean(abs(channel) ** 2))
        received = np.insert(np.einsum("pk,pslk->ksl", channel, grid), 36, 0, axis=0)

        prefixes = np.array([512] * 6 if self.extended else [160] + [144] * 6)
        ends = np.cumsum(np.tile(prefixes + 2048, grid.shape[1])) * TS
        symbol = np.searchsorted(ends, times, side="right")
        turn = np.exp(2j * np.pi * 15e3 * (times - ends[symbol]))
        total = np.zeros(len(times), complex)
        for row in received.reshape(73, -1)[::-1]:
            total = total * turn + row[symbol]
        return total * turn**-36


def record(cell, *, rate=1.92e6, seconds=0.012, start=0.0095, offset=0.0, ppm=0.0, seed=1):
    """As a radio takes it whose clock is `ppm` fast, from `start` in the cell's first frame."""
    times = np.arange(round(rate * seconds)) / rate
    signal = cell.samples(start + times / (1 + ppm / 1e6), np.random.default_rng(seed))
    return signal * np.exp(2j * np.pi * offset * times)


def noise(count, snr_db, *, rate=1.92e6, seed=2):
    """White, and so far below a cell on each subcarrier."""
    deviation = np.sqrt(rate / 15e3 / 2) * 10 ** (-snr_db / 20)
    return deviation * np.random.default_rng(seed).standard_normal(2 * count).view(complex)
