"""SigMF recordings: a pair of files, with the fields of the softbit extension."""

from __future__ import annotations

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array

__all__ = ["Recording", "read", "write"]

_PREFIX = "softbit:"
_EXTENSION = {"name": "softbit", "version": "1.1.0", "optional": True}
_COMPLEX_FIELDS = {"channel_gains", "constellation", "noise_filter", "pilot_symbols"}
_DATATYPE = re.compile(r"c([iu])(8)|c([iu](?=16|32)|f(?=32|64))(\d\d)_([lb])e")


class Recording(NamedTuple):
    samples: Array  # (instants, channels); integers are scaled to +-1
    fields: dict[str, Any]  # without "softbit:"; a table of complex values is a flat array
    integers: bool = False  # so the scale is arbitrary


def _file(name: str | os.PathLike[str], kind: str) -> Path:
    return Path(re.sub(r"(\.sigmf-(meta|data))?$", f".sigmf-{kind}", os.fspath(name), count=1))


def _require_plain(meta: Path, content: dict[str, Any]) -> None:
    top = content["global"]
    for section in top, *content.get("captures", []):
        for key in "core:header_bytes", "core:trailing_bytes", "core:dataset":
            if section.get(key):
                raise ValueError(f"{meta}: {key} is set, expected a dataset of samples alone")
    for extension in top.get("core:extensions", []):
        if extension.get("name") == "softbit":
            if not str(extension.get("version", "1.")).startswith("1."):
                raise ValueError(f"{meta}: the softbit extension's version is not 1")
        elif extension.get("optional") is False:
            raise ValueError(f"{meta}: core:extensions requires {extension.get('name')!r}")


def _complex_table(meta: Path, name: str, pairs: Any) -> Array:
    parts = np.asarray(pairs, np.float32)
    if parts.ndim != 2 or parts.shape[1] != 2 or not np.isfinite(parts).all():
        raise ValueError(f"{meta}: {_PREFIX}{name} is not a list of pairs of finite numbers")
    return parts.view(np.complex64)[:, 0]


def read(name: str | os.PathLike[str]) -> Recording:
    """All of NAME.sigmf-meta and NAME.sigmf-data. Annotations are not read."""
    meta, data = _file(name, "meta"), _file(name, "data")
    content = json.loads(meta.read_bytes())
    if not isinstance(content, dict) or not isinstance(content.get("global"), dict):
        raise ValueError(f"{meta}: global is missing, expected SigMF metadata")
    _require_plain(meta, content)
    top = content["global"]
    datatype, channels = top.get("core:datatype"), top.get("core:num_channels", 1)
    if not (found := _DATATYPE.fullmatch(str(datatype))):
        raise ValueError(f"{meta}: core:datatype is {datatype!r}, expected complex samples")
    if not isinstance(channels, int) or channels < 1:
        raise ValueError(f"{meta}: core:num_channels is {channels!r}, expected a count")
    kind, bits = found[1] or found[3], int(found[2] or found[4])
    raw = data.read_bytes()
    if not raw or len(raw) % (bits // 4 * channels):
        raise ValueError(f"{data}: has {len(raw)} bytes, expected whole samples of {datatype}")
    if (checksum := top.get("core:sha512")) and checksum.lower() != hashlib.sha512(raw).hexdigest():
        raise ValueError(f"{data}: damaged or changed, expected the checksum of core:sha512")
    parts = np.frombuffer(raw, f"{'>' if found[5] == 'b' else '<'}{kind}{bits // 8}").astype(float)
    if kind != "f":
        parts = parts / 2 ** (bits - 1) - (kind == "u")
    if not np.isfinite(parts).all():
        raise ValueError(f"{data}: has a NaN or an infinity, expected finite samples")

    fields = {
        key[len(_PREFIX) :]: value
        for key, value in top.items()
        if key.startswith(_PREFIX) and value is not None
    }
    for table in _COMPLEX_FIELDS & fields.keys():
        fields[table] = _complex_table(meta, table, fields[table])
    samples = parts.astype(np.float32).view(np.complex64).reshape(-1, channels)
    return Recording(samples, fields, kind != "f")


def write(name: str | os.PathLike[str], samples: ArrayLike, **fields: Any) -> None:
    """Writes (instants,) or (instants, channels) as cf32_le. A table may have any shape."""
    given = np.asarray(samples, "<c8")
    if given.ndim not in (1, 2) or not given.size:
        raise ValueError(f"samples has the shape {given.shape}, expected (instants, channels)")
    top = {
        "core:datatype": "cf32_le",
        "core:version": "1.2.0",
        "core:extensions": [_EXTENSION],
        "core:num_channels": given.size // len(given),
    }
    for key, value in fields.items():
        table = np.asarray(value)
        if key in _COMPLEX_FIELDS and value is not None:
            table = np.stack([table.real.ravel(), table.imag.ravel()], axis=-1)
        top[_PREFIX + key] = table.tolist()
    content = {"global": top, "captures": [{"core:sample_start": 0}], "annotations": []}
    text = json.dumps(content, allow_nan=False)
    _file(name, "data").write_bytes(given.tobytes())
    _file(name, "meta").write_text(text + "\n", encoding="utf-8")
