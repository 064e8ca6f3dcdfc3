"""Vectorised fixed-point kernels for iterative radio receivers, on NumPy arrays.

- Bits are 0 or 1, one to an element. An LLR is ln P(0)/P(1): a float in nats, or an int16 or int8
  in eighths of a nat. Samples are complex, or int16 with I and Q on a last axis.
- The last axes hold one block. Any axes before them are a batch.
- `engine` is "auto", an instruction set from `engines()`, or "ref" for the double-precision
  reference.
"""

from . import (
    array,
    chain,
    coloured_noise,
    convolutional,
    doa,
    equalise,
    fft,
    interleaver,
    joint_source,
    ldpc,
    lte,
    mmse,
    model,
    nr,
    nr_control,
    ofdm,
    polar,
    qam,
    recording,
    rotated,
    sigmf,
    signal,
    space_time,
    trellis,
    turbo,
    viterbi,
)
from ._basics import crc, to_fixed, to_nats
from ._decoding import Decoded, Iterated
from ._library import Error, engines
from ._library import function as _function
from ._lists import Checked

__version__: str = _function("version")().decode()
__all__ = [
    "Checked",
    "Decoded",
    "Error",
    "Iterated",
    "array",
    "chain",
    "coloured_noise",
    "convolutional",
    "crc",
    "doa",
    "engines",
    "equalise",
    "fft",
    "interleaver",
    "joint_source",
    "ldpc",
    "lte",
    "mmse",
    "model",
    "nr",
    "nr_control",
    "ofdm",
    "polar",
    "qam",
    "recording",
    "rotated",
    "sigmf",
    "signal",
    "space_time",
    "to_fixed",
    "to_nats",
    "trellis",
    "turbo",
    "viterbi",
]
