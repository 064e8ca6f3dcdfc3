"""Checks that a build of libsoftbit.a fits in firmware, and reports in TAP.

Usage: check_objects.py LIBRARY
"""

import re
import subprocess
import sys

MAY_CALL = re.compile(
    r"""mem(cpy|set|move)
    | __mem(cpy|set|move)_chk | __stack_chk_\w+  # as a distribution's hardening spells them
    | _GLOBAL_OFFSET_TABLE_ | __aeabi_\w+ | __gnu_thumb1_\w+ | __[a-z]+[sdt][ifc]\d  # libgcc
    """,
    re.VERBOSE,
)
# 32-bit Arm cannot ask the CPU whether it has NEON, so it asks Linux.
EXCEPTIONS = {"heap.c.o": {"malloc", "free"}, "cpu.c.o": {"getauxval"}}
# The loader relocates these, and then makes them read-only.
CONSTANT = ".data.rel.ro"

SECTION = re.compile(r"^ *\[ *\d+\] (\S+) +\S+ +\w+ \w+ (\w+) \w+ +(\w*W\w*) ", re.MULTILINE)
SYMBOL = re.compile(r"^ *\d+: \w+ +\w+ \w+ +(?:GLOBAL|WEAK) +\w+ +(\w+) (\S+)$", re.MULTILINE)


def faults(library):
    """What breaks each rule, as a list of "object: name"."""
    listing = subprocess.check_output(["readelf", "-WSs", library], text=True)
    objects = re.findall(r"(?ms)^File: [^\n]*?([^/(\n]+?)[)\]]?$(.*?)(?=^File: |\Z)", listing)
    writable, defined, called = [], [], []
    for name, text in objects:
        for section, size, _ in SECTION.findall(text):
            if int(size, 16) and not section.startswith(CONSTANT):
                writable.append((name, section))
        for place, symbol in SYMBOL.findall(text):
            (called if place == "UND" else defined).append((name, symbol))
    own = {symbol for _, symbol in defined}
    if not own:
        sys.exit(f"{library}: found no symbols")

    def is_allowed(name, symbol):
        excepted = any(name.endswith(end) and symbol in EXCEPTIONS[end] for end in EXCEPTIONS)
        return symbol in own or MAY_CALL.fullmatch(symbol) or excepted

    def needs_heap(name, symbol):
        return symbol.startswith("softbit_heap_") or symbol.endswith(("_create", "_destroy"))

    rules = {
        "no writable data": writable,
        "no outside call but memcpy, memset and memmove": [c for c in called if not is_allowed(*c)],
        "the heap only in a create.c": [
            use
            for use in called + defined
            if needs_heap(*use) and not use[0].endswith(("create.c.o", "heap.c.o"))
        ],
        "every global name starts with softbit_": [
            (name, symbol) for name, symbol in defined if not symbol.startswith(("softbit_", "__"))
        ],
    }
    return {rule: [": ".join(fault) for fault in found] for rule, found in rules.items()}


if __name__ == "__main__":
    results = faults(sys.argv[1])
    print(f"1..{len(results)}")
    for number, (rule, found) in enumerate(results.items(), 1):
        print("not ok" if found else "ok", number, rule)
        print(*found, sep="\n", end="\n" if found else "", file=sys.stderr)
    sys.exit(any(results.values()))
