"""Planar antenna arrays. Positions are (antennas, 2), as x and y in wavelengths.

An angle is in radians, from the y axis towards the x axis: for a line along x, 0 is broadside.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Format, batch_of, complexes, each, positions_of, reals, records, spread
from ._declared import integer
from ._library import call

__all__ = ["beamform", "circular", "linear", "steer"]

_MAX_ANTENNAS = 64


def _geometry(name: str, antennas: int, length: float) -> Array:
    positions = records("position", (integer("antennas", antennas, 1, _MAX_ANTENNAS),))
    call(f"array_{name}", positions, antennas, length)
    return positions.view(np.float32).reshape(-1, 2)


def linear(antennas: int, spacing: float = 0.5) -> Array:
    """A line along the x axis, with its first antenna at the origin."""
    return _geometry("linear", antennas, spacing)


def circular(antennas: int, radius: float) -> Array:
    """A circle around the origin, with antenna i at the angle 2 pi i / antennas."""
    return _geometry("circular", antennas, radius)


def steer(positions: ArrayLike, angles: ArrayLike, *, engine: str = "auto") -> Array:
    """The response (..., antennas) to a wave from each angle. As weights, it aims a beam."""
    form, places = Format(engine), positions_of(positions)
    given = reals("angles", angles, np.float64)
    steering = form.new_samples(given.shape, places.size)
    for i in each(given.shape):
        form.call("array_steer", steering[i], places, places.size, given[i])
    return steering


def beamform(snapshots: ArrayLike, weights: ArrayLike, *, engine: str = "auto") -> Array:
    """The sum of conj(weight) times sample: from (..., antennas, n) to (..., n)."""
    form = Format(engine, snapshots)
    given = form.samples("snapshots", snapshots)
    batch = batch_of("snapshots", given, None, None)
    antennas, count = given.shape[-2:]
    taps = spread("weights", complexes("weights", weights, form.complex_type), batch, antennas)
    beams = form.new_samples(batch, count)
    for i in each(batch):
        form.call("array_beamform", beams[i], given[i], taps[i], antennas, count)
    return form.samples_out(beams)
