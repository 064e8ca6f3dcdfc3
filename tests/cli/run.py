"""Runs one file of unittest cases and reports in TAP, so that Meson shows each failure and skip.

Usage: run.py tests/cli/test_NAME.py [PART_OF_A_TEST'S_NAME]
"""

import importlib
import sys
import unittest
from pathlib import Path


def cases(suite):
    for item in suite:
        if isinstance(item, unittest.TestSuite):
            yield from cases(item)
        else:
            yield item


def main(path, part=""):
    module = importlib.import_module(Path(path).stem)
    found = cases(unittest.defaultTestLoader.loadTestsFromModule(module))
    chosen = [case for case in found if part in case.id()]
    if not chosen:
        sys.exit(f"{path}: no tests")
    print(f"1..{len(chosen)}", flush=True)
    failed = False
    for number, case in enumerate(chosen, 1):
        result = unittest.TestResult()
        unittest.TestSuite([case]).run(result)
        for where, trace in result.errors + result.failures:
            print(f"{where}\n{trace}", file=sys.stderr)
        ok = result.wasSuccessful()
        skip = f" # SKIP {result.skipped[0][1]}" if ok and result.skipped else ""
        print(f"{'ok' if ok else 'not ok'} {number} {case.id()}{skip}", flush=True)
        failed |= not ok
    sys.exit(failed)


if __name__ == "__main__":
    main(*sys.argv[1:])
