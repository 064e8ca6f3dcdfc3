import itertools

import numpy as np
from softbit import lte, ofdm
from support import Case, on_each_engine, pairs


def by_the_standard(grid, frequencies, points, prefixes):
    """The sums of TS 36.211 5.6 and 6.12, term by term."""
    times = [np.arange(-prefix, points) / points for prefix in prefixes]
    symbols = [np.exp(2j * np.pi * np.outer(t, frequencies)) @ row for t, row in zip(times, grid)]
    return np.concatenate(symbols) / np.sqrt(points)


def tolerance(engine):
    return 1e-11 if engine == "ref" else 0.008


class Symbols(Case):
    @on_each_engine
    def test_the_downlink(self, engine):
        grid, frequencies = self.noise((3, 72), 1), [*range(-36, 0), *range(1, 37)]
        wanted = by_the_standard(grid, frequencies, 128, [9, 10, 9])
        layout = {"prefix": 9, "long_prefix": 10, "advance": 4}
        modem = ofdm.Modem(128, 72, centre="dc-gap", **layout, engine=engine)
        self.same(modem.modulate(grid, first_symbol=6), wanted, tolerance(engine))
        self.same(modem.demodulate(wanted, first_symbol=6), grid, tolerance(engine))

    @on_each_engine
    def test_the_uplink(self, engine):
        data = self.noise((4, 36), 1)
        grid = [*np.fft.fft(data[:3], norm="ortho"), data[3]]
        wanted = by_the_standard(grid, np.arange(-30, 6) + 0.5, 256, [20, 18, 18, 18])
        layout = {"prefix": 18, "long_prefix": 20, "advance": 9, "precoded": 0x77}
        modem = ofdm.Modem(256, 36, offset=-12, centre="half-shift", **layout, engine=engine)
        self.same(modem.modulate(data), wanted, tolerance(engine))
        self.same(modem.demodulate(np.stack([wanted, -wanted])), [data, -data], tolerance(engine))

    def test_the_advance_admits_an_early_signal(self):
        grid = self.noise((2, 48), 1)
        modem = ofdm.Modem(64, 48, prefix=16, advance=5)
        early = np.roll(modem.modulate(pairs(grid)), -5, axis=0)
        slope = np.exp(2j * np.pi * 5 * np.arange(-24, 24) / 64)
        self.same(modem.demodulate(early), pairs(grid * slope), 25)
        with self.assertRaisesRegex(ValueError, "159 values, but 2 symbols have 160"):
            modem.demodulate(early[1:])


class Pilots(Case):
    @on_each_engine
    def test_zadoff_chu_has_no_sidelobes(self, engine):
        for length, root in (63, 25), (64, 7), (839, 710):
            spectrum = np.fft.fft(ofdm.zadoff_chu(length, root, engine=engine), norm="ortho")
            self.same(abs(spectrum), np.ones(length), 5e-4)

    @on_each_engine
    def test_the_primary_synchronisation_signal(self, engine):
        n = np.arange(62)
        wanted = np.exp(-1j * np.pi * 29 * np.where(n < 31, n * (n + 1), (n + 1) * (n + 2)) / 63)
        self.same(np.delete(ofdm.zadoff_chu(63, 29, engine=engine), 31), wanted, 2e-4)

    @on_each_engine
    def test_gold_pilots_are_the_scramblers_bits(self, engine):
        signs = 1 - 2.0 * lte.scramble(np.zeros(300, int), 4321)
        wanted = signs.reshape(-1, 2)[104:] @ [1, 1j] / np.sqrt(2)
        self.same(ofdm.gold_pilots(46, 4321, first=104, engine=engine), wanted, 2e-4)

    @on_each_engine
    def test_base_sequences(self, engine):
        seen_from_cell_145 = [1, -3, 3, 3, 1, 3, 3, 1, -3, -1, -1, 3]  # on the air, in NB-IoT
        wanted = np.exp(1j * np.pi / 4 * np.array(seen_from_cell_145))
        self.same(ofdm.base_sequence(12, 145 % 30, engine=engine), wanted, 2e-4)
        m = np.arange(72) % 71  # 71 * 3 / 31 is 6.87, so the roots are 7 and 6
        for number, root in enumerate([7, 6]):
            wanted = np.exp(-1j * np.pi * (root * m * (m + 1) / 71 - np.arange(72) * 5 / 6))
            got = ofdm.base_sequence(72, 2, number=number, cyclic_shift=5, engine=engine)
            self.same(got, wanted, 2e-4)

    @on_each_engine
    def test_pusch_pilots_hop_as_the_standard_says(self, engine):
        def c(c_init):  # TS 36.211 7.2
            x1, x2 = [1] + [0] * 30, [c_init >> i & 1 for i in range(31)]
            for n in range(2720):
                x1.append(x1[n + 3] ^ x1[n])
                x2.append(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n])
            return (np.array(x1) ^ x2)[1600:]

        cell, f_ss, octet = 437, (437 % 30 + 21) % 30, 2 ** np.arange(8)
        of_groups, of_shifts = c(cell // 30), c(cell // 30 * 2**5 + f_ss)
        cases = itertools.product(range(20), (60, 72), (6, 7), (False, True), (False, True))
        for slot, width, symbols, groups, sequences in cases:
            f_gh = of_groups[8 * slot :][:8] @ octet if groups else 0  # 5.5.1.3
            v = of_shifts[slot] if sequences and not groups and width >= 72 else 0  # 5.5.1.4
            n_cs = (19 + of_shifts[8 * symbols * slot :][:8] @ octet) % 12  # 5.5.2.1.1
            wanted = ofdm.base_sequence(width, (f_gh + f_ss) % 30, number=v, cyclic_shift=n_cs)
            hopping = {"group_hopping": groups, "sequence_hopping": sequences}
            fields = {"group_assignment": 21, "cyclic_shift": 19, "slot_symbols": symbols}
            got = ofdm.pusch_pilots(width, cell, slot, **fields, **hopping, engine=engine)
            self.same(got, wanted, 2e-4)

    def test_the_short_sequences_have_low_peaks_as_designed(self):
        for length in 12, 24:
            rows = np.array([ofdm.base_sequence(length, group) for group in range(30)])
            peaks = (abs(np.fft.ifft(rows, 512)) * 512).max(axis=1) ** 2 / length
            self.assertLess(10 * np.log10(peaks.max()), 4.4)
