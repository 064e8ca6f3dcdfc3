"""How many AVX2 instructions of arithmetic a benchmark case runs, as Callgrind counts them."""

import functools
import re
import tempfile
from pathlib import Path

from measure import output_of

# Plain loads, stores and copies do not take a vector unit.
ARITHMETIC = re.compile(r"(?m)^ +(\w+):\tv(?!mov(dq|[au]p)|zeroupper|p?broadcast\w+ +\S*\()")


@functools.cache
def arithmetic_addresses(once: Path) -> set[int]:
    listing = output_of("objdump", "-d", "--no-show-raw-insn", once)
    return {int(found[1], 16) for found in ARITHMETIC.finditer(listing)}


def avx2_operations(once: Path, kernel: str, case: str) -> float:
    """Per unit of work, or 0 for a case with little vector work. Valgrind hides AVX-512."""
    with tempfile.TemporaryDirectory() as folder:
        counts = Path(folder) / "counts"
        options = ["--dump-instr=yes", "--dump-line=no", "--compress-pos=no"]
        options += ["--dump-before=trace_mark", f"--callgrind-out-file={counts}"]
        units = output_of("valgrind", "--tool=callgrind", *options, once, kernel, case).split()[0]
        between_marks = counts.with_suffix(".2").read_text()
    own_costs = re.sub(r"(?m)^calls=.*\n.*\n", "", between_marks)
    runs = [(int(at, 16), int(n)) for at, n in re.findall(r"(?m)^0x(\w+) (\d+)$", own_costs)]
    vector = sum(n for address, n in runs if address in arithmetic_addresses(once))
    return vector / float(units) if 10 * vector > sum(n for _, n in runs) else 0
