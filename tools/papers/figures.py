"""Figures read from simulated curves, each with its 95% confidence interval."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Optional

LEAST_ERRORS = 100
# These are seen only in a frame that fails. Any other mean has a sample in every frame.
ERROR_RATES = ("fer", "ber", "symbol_error_rate")
BOUNDS = ("outage", "constellation_outage", "crlb", "crlb_nda", "crlb_da")

Point = dict[str, Any]


@dataclass(frozen=True)
class Figure:
    """`value` ± `reach`, or the logarithm of a ratio. A figure that cannot be stated says why."""

    value: float
    reach: float = 0
    errors: float = math.inf  # the fewest at any point that it rests on
    is_logarithm: bool = False
    refusal: str = ""

    def __sub__(self, other: "Figure") -> "Figure":
        """As if the two were independent. On the same frames they err alike, so this is safe."""
        assert self.is_logarithm == other.is_logarithm or self.refusal or other.refusal
        return Figure(
            self.value - other.value,
            math.hypot(self.reach, other.reach),
            min(self.errors, other.errors),
            self.is_logarithm,
            self.refusal or other.refusal,
        )

    def __truediv__(self, other: "Figure") -> "Figure":
        return self.logarithm() - other.logarithm()

    def logarithm(self) -> "Figure":
        if self.is_logarithm or self.refusal:
            return self
        if self.value <= 0:
            return refused("it needs a positive value")
        return Figure(math.log(self.value), self.reach / self.value, self.errors, True)

    def decibels(self) -> "Figure":
        ratio, scale = self.logarithm(), 10 / math.log(10)
        return Figure(ratio.value * scale, ratio.reach * scale, ratio.errors, False, ratio.refusal)

    def interval(self) -> tuple[float, float, float]:
        """The low end, the value and the high end."""
        low, high = self.value - self.reach, self.value + self.reach
        if self.is_logarithm:
            return math.exp(low), math.exp(self.value), math.exp(high)
        return low, self.value, high

    def __str__(self) -> str:
        if self.refusal:
            return f"not stated: {self.refusal}"
        _, value, high = self.interval()
        text = f"{value:.2f}" + (f" ± {max(high - value, 0.01):.2f}" if self.reach else "")
        if self.is_logarithm and value < 0.5:
            text = f"{value:#.2g} ± {100 * (high / value - 1):.0f}%"
        return with_minus(text.replace("-0.00", "0.00").replace("e-0", "e-"))


def with_minus(text: str) -> str:
    """The manual's sign for a negative number."""
    return re.sub(r"(?<!\S)-(?=\d)", "\N{MINUS SIGN}", text)


def refused(why: str) -> Figure:
    return Figure(math.nan, refusal=why)


def errors_behind(point: Point, key: str) -> float:
    if key in BOUNDS:
        return math.inf
    return float(point["frame_errors" if key in ERROR_RATES else "frames"])


@dataclass(frozen=True)
class Curve:
    """The results of one `softbit sim`."""

    results: dict[str, Any]

    def db(self, point: Point) -> float:
        return float(point[self.results["axis"]])

    @property
    def points(self) -> list[Point]:
        return sorted(self.results["points"], key=self.db)

    def figure(self, point: Point, key: str) -> Figure:
        """As a logarithm, with the interval that the simulator gives."""
        errors = errors_behind(point, key)
        if errors < LEAST_ERRORS:
            return refused(f"only {errors:.0f} errors at {self.db(point):g} dB")
        ends = (1, 1) if key in BOUNDS else (point[f"{key}_low"], point[f"{key}_high"])
        if not all(ends):
            return refused(f"no interval at {self.db(point):g} dB")
        return Figure(math.log(point[key]), math.log(ends[1] / ends[0]) / 2, errors, True)

    def at(self, db: float, key: str = "fer") -> Figure:
        (point,) = (point for point in self.points if self.db(point) == db)
        return self.figure(point, key)

    def mean(self, db: float, key: str) -> Figure:
        """The same on a linear scale, for differences."""
        figure = self.at(db, key)
        low, value, high = figure.interval()
        return Figure(value, (high - low) / 2, figure.errors, refusal=figure.refusal)

    def reaches(self, level: "float | Figure", key: str = "fer") -> Figure:
        """The dB at which the curve first falls to a level, between two points that it joins by a
        straight line on a logarithmic axis. They share frames, so their errors add in full."""
        goal = (level if isinstance(level, Figure) else Figure(level)).logarithm()
        if goal.refusal:
            return goal
        rate = math.exp(goal.value)
        for first, second in zip(self.points, self.points[1:]):
            if not first[key] > rate >= second[key]:
                continue
            above, below = self.figure(first, key), self.figure(second, key)
            if above.refusal or below.refusal:
                return refused(above.refusal or below.refusal)
            fall, step = above.value - below.value, self.db(second) - self.db(first)
            share = (above.value - goal.value) / fall
            reach = math.hypot((1 - share) * above.reach + share * below.reach, goal.reach)
            errors = min(above.errors, below.errors, goal.errors)
            return Figure(self.db(first) + share * step, reach * step / fall, errors)
        return refused(f"no two points lie on either side of {rate:.2g}")

    def gain_over(self, other: "Curve", level: float, key: str = "fer") -> Figure:
        return other.reaches(level, key) - self.reaches(level, key)

    def firm(self, key: str, keep: Optional[Callable[[str, float], bool]] = None) -> "Curve":
        """For a plot: the points with enough errors, and of their bounds those to `keep`."""
        points = [
            {k: v for k, v in point.items() if k not in BOUNDS or not keep or keep(k, v)}
            for point in self.points
            if errors_behind(point, key) >= LEAST_ERRORS
        ]
        return Curve({**self.results, "points": points})


def verdict(published: str, measured: Figure) -> str:
    """`published` is "under 2", "over 0", or a number that may be off by half of its last digit."""
    if measured.refusal or not published:
        return ""
    low, _, high = measured.interval()
    *side, number = published.split()
    claim = float(number)
    if side:
        if low <= claim <= high:
            return "undecided"
        return "agrees" if (high < claim) == (side == ["under"]) else "contradicts"
    rounding = 0.5 * 10.0 ** -len(number.partition(".")[2])
    if high < claim - rounding:
        return "lower here"
    if low > claim + rounding:
        return "higher here"
    return "undecided" if claim != 0 and low <= 0 <= high else "agrees"


def largest(figures: Sequence[Figure]) -> Figure:
    return max(figures, key=lambda figure: math.inf if figure.refusal else figure.value)
