"""Each C example in the manual is an excerpt of a program in examples/, or compiles."""

import re
import subprocess

from harness import ROOT
from system import SystemTest

PAGES = [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/**/*.md"))]
PROGRAMS = [" ".join(path.read_text().split()) for path in ROOT.glob("examples/**/*.[ch]")]
GAP = re.compile(r"(?m)^\s*(?:\.\.\.|/\* \.\.\. \*/)\s*$")
HEADERS = ["math.h", "stdio.h", "stdlib.h", "string.h", "softbit/softbit.h", "softbit/ref.h"]
PRELUDE = "".join(f"#include <{header}>\n" for header in HEADERS)
COMPILE = ["cc", "-std=c11", "-pedantic-errors", "-Werror", "-fsyntax-only", f"-I{ROOT}/include"]


def is_excerpt(code):
    pattern = ".*?".join(re.escape(" ".join(piece.split())) for piece in GAP.split(code))
    return any(re.search(pattern, program) for program in PROGRAMS)


def complaint(code):
    """The compiler's, or None if it takes the code as a file or as the body of a function."""
    includes = "".join(re.findall(r"(?m)^#include.*\n", code))
    if "main(" in code:
        forms = [code]
    else:
        forms = [PRELUDE + code, f"{PRELUDE}{includes}int body(void) {{\n{code}return 0;\n}}\n"]
    for form in forms:
        command = [*COMPILE, "-x", "c", "-"]
        done = subprocess.run(command, input=form, capture_output=True, text=True, check=False)
        if done.returncode == 0:
            return None
    return done.stderr


class Examples(SystemTest):
    def test_the_c_examples(self):
        for page in PAGES:
            text = page.read_text()
            for block in re.finditer(r"(?ms)^ *```c\n(.*?)^ *```", text):
                line = text.count("\n", 0, block.start()) + 1
                with self.subTest(f"{page.relative_to(ROOT)}:{line}"):
                    if not is_excerpt(block[1]) and (message := complaint(block[1])):
                        self.fail(f"not an excerpt of an example, and:\n{message}")

    def test_a_stale_example_is_noticed(self):
        self.assertIsNone(complaint("puts(softbit_version());\n"))
        for stale in ["puts(softbit_edition());\n", "softbit_backend_get(1.0, 0);\n"]:
            self.assertFalse(is_excerpt(stale))
            self.assertIn("softbit_", complaint(stale))

    def test_the_links(self):
        for page in PAGES:
            prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text())
            for target in re.findall(r"\]\((?!\w+:)([^)#\s]+)", prose):
                with self.subTest(page.name):
                    self.assertTrue((page.parent / target).exists(), target)
