"""Checks that the references, and spec/ with them, use no kernel, and reports in TAP.

Usage: check_references.py KERNELS REFERENCES SPEC, which are static libraries.
"""

import subprocess
import sys

from check_objects import SYMBOL


def symbols(library):
    """The names that it defines, and those that it only uses."""
    found = SYMBOL.findall(subprocess.check_output(["readelf", "-Ws", library], text=True))
    defined = {name for place, name in found if place != "UND"}
    if not defined:
        sys.exit(f"{library}: found no symbols")
    return defined, {name for _, name in found} - defined


if __name__ == "__main__":
    (in_library, _), (_, by_references), (in_spec, by_spec) = map(symbols, sys.argv[1:])
    kernels = in_library - in_spec - {"softbit_status_message"}  # text, not arithmetic
    print("1..2")
    for number, (user, used) in enumerate([("ref/", by_references), ("spec/", by_spec)], 1):
        print("not ok" if used & kernels else "ok", number, user, "uses no kernel")
        for name in sorted(used & kernels):
            print("#", name)
    sys.exit(bool((by_references | by_spec) & kernels))
