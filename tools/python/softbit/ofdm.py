"""OFDM and SC-FDMA symbols, and the reference signals of LTE and NR.

`exponent` is that of `softbit.fft`. In int16, all symbols and antennas of a call share it.
"""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import ArrayLike

from ._arrays import Array, Format, batch_of
from ._declared import Struct, integer
from ._library import Frozen, count_from, engine_named
from ._scaled import Scaled

__all__ = ["Modem", "base_sequence", "gold_pilots", "pusch_pilots", "zadoff_chu"]

_MOST = 1 << 24


class Modem(Frozen):
    """The layout of a signal. Its arguments are the fields of `softbit_ofdm_config`.

    `centre` is "plain" as in NR, "dc-gap" as in LTE's downlink, or "half-shift" as in its uplink.
    """

    def __init__(
        self,
        points: int,
        subcarriers: int,
        *,
        offset: int = 0,
        centre: str = "plain",
        prefix: int = 0,
        long_prefix: int | None = None,
        period: int = 7,
        advance: int = 0,
        precoded: int = 0,
        engine: str = "auto",
    ) -> None:
        self._engine = engine_named(engine)
        self.subcarriers = integer("subcarriers", subcarriers, 1, 8192)
        self._config = Struct(
            "ofdm_config",
            isa=self._engine.isa,
            points=points,
            subcarriers=self.subcarriers,
            offset=offset,
            centre=centre,
            prefix=prefix,
            long_prefix=long_prefix,
            period=period,
            advance=advance,
            precoded=precoded,
        )
        self.length(0)
        is_ref = self._engine.is_ref
        self._ofdm = self._config if is_ref else self._engine.create("ofdm", self._config)

    def length(self, symbols: int, *, first_symbol: int = 0) -> int:
        """The samples in that many symbols, with their prefixes."""
        return count_from("ofdm_length", self._config, first_symbol, symbols)

    def _convert(self, name: str, given: Scaled, output: Array, *sizes: int) -> Any:
        arguments = [given.input, math.prod(given.batch), *sizes]
        if not self._engine.is_ref:
            arguments = [given.safe_exponent, *arguments, given.exponent]
        self._engine.call(name, self._ofdm, output, *arguments)
        return given.result(output)

    def modulate(self, grid: ArrayLike, *, first_symbol: int = 0, exponent: int | str = 0) -> Any:
        """From (..., symbols, subcarriers) to (..., samples)."""
        given = Scaled(self._engine.name, "grid", grid, 2, exponent)
        batch_of("grid", given.input, None, self.subcarriers)
        symbols = given.input.shape[-2]
        length = self.length(symbols, first_symbol=first_symbol)
        output = given.new_output(length)
        return self._convert("ofdm_modulate", given, output, length, first_symbol, symbols)

    def demodulate(
        self, samples: ArrayLike, *, first_symbol: int = 0, exponent: int | str = 0
    ) -> Any:
        """The way back. The samples start with a prefix, and end with a whole symbol."""
        given = Scaled(self._engine.name, "samples", samples, 1, exponent)
        length, symbols = given.input.shape[-1], 0
        while (whole := self.length(symbols, first_symbol=first_symbol)) < length:
            symbols += max((length - whole) // (2 * self._config["points"]), 1)
        if whole != length:
            raise ValueError(f"samples has {length} values, but {symbols} symbols have {whole}")
        output = given.new_output(symbols, self.subcarriers)
        return self._convert("ofdm_demodulate", given, output, length, first_symbol, symbols)


def _pilots(name: str, engine: str, fixed: bool, count: int, *arguments: Any) -> Array:
    form = Format.making(engine, True)
    pilots = form.new_samples((), integer("the number of pilots", count, 0, _MOST))
    form.call(name, pilots, *arguments)
    if fixed or form.engine.is_ref:
        return form.samples_out(pilots)
    floats: Array = (pilots.view("int16").astype("float32") / form.one).view("complex64")
    return floats


def zadoff_chu(
    length: int,
    root: int,
    *,
    first: int = 0,
    count: int | None = None,
    fixed: bool = False,
    engine: str = "auto",
) -> Array:
    """exp(-pi j root m (m + length % 2) / length) from m = `first` on; by default one period."""
    count = length if count is None else count
    return _pilots("zadoff_chu", engine, fixed, count, first, count, length, root)


def gold_pilots(
    count: int, c_init: int, *, first: int = 0, fixed: bool = False, engine: str = "auto"
) -> Array:
    """The scrambler's sequence as QPSK, from symbol `first` on."""
    return _pilots("gold_pilots", engine, fixed, count, first, count, c_init)


def base_sequence(
    subcarriers: int,
    group: int,
    *,
    number: int = 0,
    cyclic_shift: int = 0,
    fixed: bool = False,
    engine: str = "auto",
) -> Array:
    """LTE's uplink reference signal, with a cyclic shift in twelfths."""
    arguments = subcarriers, group, number, cyclic_shift
    return _pilots("lte_base_sequence", engine, fixed, subcarriers, *arguments)


def pusch_pilots(
    subcarriers: int,
    cell_id: int,
    slot: int,
    *,
    group_assignment: int = 0,
    cyclic_shift: int = 0,
    group_hopping: bool = False,
    sequence_hopping: bool = False,
    slot_symbols: int = 7,
    fixed: bool = False,
    engine: str = "auto",
) -> Array:
    """The pilot of LTE's uplink shared channel in one slot of a frame."""
    cell = Struct(
        "lte_pusch_pilot_config",
        cell_id=cell_id,
        group_assignment=group_assignment,
        cyclic_shift=cyclic_shift,
        group_hopping=group_hopping,
        sequence_hopping=sequence_hopping,
        slot_symbols=slot_symbols,
    )
    return _pilots("lte_pusch_pilots", engine, fixed, subcarriers, subcarriers, slot, cell)
