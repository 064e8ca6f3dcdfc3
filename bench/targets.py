"""Builds the library from its plain list of sources, and links the least that some calls need."""

import os
import re
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from measure import ROOT, output_of

CORTEX_M4 = "-mcpu=cortex-m4 -mthumb -mfloat-abi=hard --specs=picolibc.specs"


def isa_flags(isa: str, bits: int = 64) -> str:
    rows = [row.split(":") for row in output_of(ROOT / "tools/sources", "--isas").splitlines()]
    flags, more = next(row[2:] for row in rows if row[0] == isa)
    return f"{flags} {more}" if bits == 32 else flags


@dataclass(frozen=True)
class Target:
    title: str
    triple: str
    isa: str
    flags: str

    def tool(self, name: str) -> str:
        return f"{self.triple}-{name}"

    def gcc(self, *arguments: object) -> str:
        return output_of(self.tool("gcc"), *self.flags.split(), f"-I{ROOT}/include", *arguments)

    def source_flags(self) -> list[str]:
        """What each of the project's sources takes, besides `flags`."""
        flags = "-std=c11 -ffp-contract=off -ffunction-sections -fdata-sections -fno-pic -Wno-psabi"
        isa = [f"-DSOFTBIT_{role}_{self.isa}" for role in ["WITH", "TARGET"]]
        return [*flags.split(), *isa, f"-I{ROOT}/kernels"]


TARGETS = {
    "cortex-m4": Target(
        "Cortex-M4", "arm-none-eabi", "PORTABLE", f"-Os {CORTEX_M4} -idirafter /usr/include"
    ),
    "armhf": Target("Armv7 NEON", "arm-linux-gnueabihf", "NEON", f"-O2 {isa_flags('neon', 32)}"),
    "aarch64": Target("AArch64", "aarch64-linux-gnu", "NEON", f"-O2 {isa_flags('neon')}"),
    # Without a red zone, the compiler's figure for a frame is all that the function uses.
    "avx2": Target("AVX2", "x86_64-linux-gnu", "AVX2", f"-O2 -mno-red-zone {isa_flags('avx2')}"),
    "avx512": Target(
        "AVX-512", "x86_64-linux-gnu", "AVX512", f"-O2 -mno-red-zone {isa_flags('avx512')}"
    ),
}


@dataclass(frozen=True)
class Image:
    flash_bytes: int
    functions: set[tuple[str, str]]  # the object's name, and the function's


def object_name(source: str) -> str:
    return "+".join(Path(source).with_suffix("").parts[1:])


class Library:
    """In its folder, turbo/code.c becomes turbo+code.o, with its call graph in turbo+code.ci.

    With `only`, it has just the objects of those names.
    """

    def __init__(self, target: Target, folder: Path, only: set[str] | None = None) -> None:
        self.target, self.folder, self.archive = target, folder, folder / "libsoftbit.a"
        folder.mkdir(parents=True, exist_ok=True)
        sources = output_of(ROOT / "tools/sources", "--no-heap").split()
        sources = [source for source in sources if only is None or object_name(source) in only]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            objects = list(pool.map(self.compile, sources))
        output_of(target.tool("ar"), "rcs", self.archive, *objects)

    def compile(self, source: str) -> Path:
        name = f"{object_name(source)}.o"
        paths = [ROOT / source, "-o", self.folder / name]
        self.target.gcc("-c", "-fcallgraph-info=su", *self.target.source_flags(), *paths)
        return self.folder / name

    def link(self, functions: Iterable[str]) -> Image:
        """With the compiler's helpers, but without memcpy, memset and memmove."""
        image, listing = self.folder / "image", self.folder / "image.map"
        options = ["--gc-sections", "--entry=0", "--unresolved-symbols=ignore-all"]
        options += ["--build-id=none", f"-Map={listing}", *(f"-u{name}" for name in functions)]
        libgcc = self.target.gcc("-print-libgcc-file-name").strip()
        output_of(self.target.tool("ld"), *options, self.archive, libgcc, "-o", image)
        sections = output_of(self.target.tool("size"), "-A", image)
        sizes = re.findall(r"(?m)^\.(?:text|rodata|data\.rel\.ro|got)\S* +(\d+)", sections)
        kept = listing.read_text().partition("Linker script and memory map")[2]
        section = r"\.text\.(?:unlikely\.)?(\S+)\s+0x\w+ +0x\w+ \S+\((\S+)\.o\)"
        return Image(sum(map(int, sizes)), {(o, name) for name, o in re.findall(section, kept)})
