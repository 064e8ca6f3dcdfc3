"""Prints `passed`, `failed` or `skipped` and the name of each test in a folder's JUnit reports.

tools/test adds these lines up. Usage: outcomes.py FOLDER
"""

import sys
from pathlib import Path
from xml.etree import ElementTree

for report in sorted(Path(sys.argv[1]).glob("*.xml")):
    for case in ElementTree.parse(report).iter("testcase"):
        title = f"{case.get('classname')}: {case.get('name')}"
        name = " ".join(title.split("softbit:")[-1].split())  # Meson starts with the project's
        skip = case.find("skipped")
        if name == "cli / pytest":
            continue  # Meson's entry for all the tests of pytest's own report
        if case.find("failure") is not None or case.find("error") is not None:
            print("failed", name)
        elif skip is not None:
            print("skipped", name, "#", skip.get("message") or case.findtext("system-out", ""))
        else:
            print("passed", name)
