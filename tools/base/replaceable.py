"""Prints replaceable.h, which sends each call of a public function through base/replace.h.

Usage: replaceable.py include/softbit/softbit.h
"""

import re
import sys
from pathlib import Path


def declarations(umbrella: Path) -> str:
    """Of every header but core.h, whose backends and statuses stay softbit's own."""
    names = re.findall(r"(?m)^#include <softbit/(.+)>", umbrella.read_text("utf-8"))
    texts = [(umbrella.parent / name).read_text("utf-8") for name in names if name != "core.h"]
    return " ".join(re.sub(r"(?s)/\*.*?\*/", " ", "".join(texts)).split())


def main() -> None:
    source = declarations(Path(sys.argv[1]))
    objects = set(re.findall(r"typedef struct (\w+) \1;", source))
    functions = re.findall(r"SOFTBIT_API [^;(]*?(\w+)\((.*?)\);", source)
    print('#include <softbit/softbit.h>\n\n#include "base/replace.h"\n')
    for index, (name, _) in enumerate(functions):
        print(f"#define {name}(...) REPLACEABLE({index}, {name})(__VA_ARGS__)")
    print("#define REPLACEABLE_FUNCTIONS \\")
    for name, parameters in functions:
        inits = "".join(f"{word}_init " for word in parameters.split() if word in objects)
        print(f'    {{.name = "{name}", .inits = " {inits}"}}, \\')
    print()


if __name__ == "__main__":
    main()
