"""Prints a line of TAP for each test in Meson's JUnit report, which tools/test then counts."""

import sys
from xml.etree import ElementTree

for case in ElementTree.parse(sys.argv[1]).iter("testcase"):
    name = " ".join(f"{case.get('classname', '').split(':')[-1]}: {case.get('name')}".split())
    if case.find("failure") is not None or case.find("error") is not None:
        print("not ok", name)
    elif case.find("skipped") is not None and "# SKIP" not in name:
        print("ok", name, "# SKIP")
    else:
        print("ok", name)
