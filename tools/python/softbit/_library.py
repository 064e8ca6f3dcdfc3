"""Calls into C. ctypes releases the GIL for each."""

from __future__ import annotations

import ctypes
import threading
import weakref
from contextlib import ExitStack
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NoReturn

import numpy as np

from ._declared import FUNCTIONS, Struct, address, choose, dtype_of, enum_names, scalar

CI16 = dtype_of("softbit_ci16")


class Error(ValueError):
    """The library refused a call. `status` names the cause, such as "SOFTBIT_ERR_BLOCK_SIZE"."""

    __module__ = "softbit"

    def __init__(self, message: str, status: str = "") -> None:
        super().__init__(message)
        self.status = status


def _ctype(c_type: str) -> Any:
    if c_type == "void":
        return None
    if c_type.endswith("*"):
        return ctypes.c_char_p if c_type == "const char *" else ctypes.c_void_p
    return np.ctypeslib.as_ctypes_type(dtype_of(c_type))


@cache
def function(name: str) -> Any:
    """`softbit_NAME`, with its signature. It checks nothing."""
    library = "references" if name.startswith("ref_") else "kernels"
    found = ctypes.CDLL(str(files("softbit") / f"libsoftbit_{library}.so"))[f"softbit_{name}"]
    result, parameters = FUNCTIONS[f"softbit_{name}"]
    found.restype = _ctype(result)
    found.argtypes = [_ctype("void *" if kind.endswith("*") else kind) for _, kind, _ in parameters]
    return found


def refuse(status: int, where: str) -> NoReturn:
    name = function("status_name")(status).decode()
    message = f"{where}: {function('status_message')(status).decode()}"
    raise MemoryError(message) if name == "SOFTBIT_ERR_MEMORY" else Error(message, name)


def call(name: str, *arguments: Any) -> Any:
    """Checks each argument against the header, holds each object's lock, and raises a refusal."""
    result, parameters = FUNCTIONS[f"softbit_{name}"]
    if len(arguments) != len(parameters):
        raise TypeError(f"softbit_{name} takes {len(parameters)} arguments")
    plain: list[Any] = []
    with ExitStack() as locks:
        for (what, kind, _), value in zip(parameters, arguments):
            if isinstance(value, Handle):
                if kind.removeprefix("const ") != f"softbit_{value.name} *":
                    raise TypeError(f"{what} belongs to another engine")
                locks.enter_context(value.lock)
                plain.append(value.pointer)
            elif isinstance(value, Engine):
                plain.append(value.backend)
            else:
                plain.append((address if kind.endswith("*") else scalar)(what, value, kind))
        answer = function(name)(*plain)
    if result == "softbit_status" and answer:
        refuse(answer, f"softbit_{name}")
    return answer


def count_from(name: str, *arguments: Any) -> int:
    """The size_t that a function writes through its first argument."""
    count = np.zeros((), np.uintp)
    call(name, count, *arguments)
    return int(count)


class Handle:
    """An object on C's heap. Threads take turns at it."""

    def __init__(self, name: str, *arguments: Any, kind: str = "") -> None:
        self.name = name
        self.lock = threading.RLock()
        self.pointer = count_from(f"{name}_create{kind}", *arguments)
        destroy: Any = weakref.finalize(self, function(f"{name}_destroy"), self.pointer)
        destroy.atexit = False  # a daemon thread may still be inside it then

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {self.name} cannot be copied or pickled; make another")


class Engine:
    """The kernels of one instruction set, or the references."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.is_ref = name == "ref"
        self.isa = "auto" if self.is_ref else name
        self.backend = count_from("backend_get", self.isa)

    def __reduce__(self) -> tuple[Any, ...]:
        return engine_named, (self.name,)

    def twin(self, name: str) -> str:
        return f"ref_{name}" if self.is_ref else name

    def call(self, name: str, *arguments: Any) -> None:
        """Calls this engine's twin, in the samples' format, with a backend if it takes one."""
        name = self.twin(name)
        if f"softbit_{name}" not in FUNCTIONS:
            is_fixed = any(isinstance(a, np.ndarray) and a.dtype == CI16 for a in arguments)
            name += "_ci16" if is_fixed else "_cf32"
        takes_backend = FUNCTIONS[f"softbit_{name}"][1][0][1] == "const softbit_backend *"
        call(name, *([self] if takes_backend else []), *arguments)

    def create(self, name: str, *arguments: Any) -> Handle:
        return Handle(self.twin(name), *arguments)

    def workspace(self, name: str, config: str, **fields: int) -> Handle:
        """An object that holds nothing between calls. Each thread has its own, so none waits."""
        return _workspace(threading.get_ident(), self, name, config, **fields)


@lru_cache(maxsize=256)
def _workspace(_thread: int, engine: Engine, name: str, config: str, **fields: int) -> Handle:
    return engine.create(name, Struct(config, isa=engine.isa, **fields))


_engine = cache(Engine)


def engine_named(name: str) -> Engine:
    return _engine(choose("engine", name, [*enum_names("softbit_isa"), "ref"]))


def engines() -> list[str]:
    """What `engine` may be on this CPU besides "auto": the fastest first, and "ref" last."""
    backend = ctypes.c_void_p()
    isas = [(name, isa) for name, isa in enum_names("softbit_isa").items() if name != "auto"]
    found = [name for name, isa in isas if not function("backend_get")(ctypes.byref(backend), isa)]
    return [*reversed(found), "ref"]


class Frozen:
    """Its attributes give the sizes of buffers that C writes to, so each is set only once."""

    def __setattr__(self, name: str, value: Any) -> None:
        if name in vars(self):
            raise AttributeError(f"{name} is read-only")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"{name} is read-only")
