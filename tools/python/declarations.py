"""Prints the enums, structs and functions of the public headers as JSON, for the binding.

Usage: declarations.py INCLUDE_FOLDER

It reads only the plain style of these headers, so that building a wheel needs no C parser.
tests/python/test_declarations.py compares its result with Clang's.
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ISA_LIST = Path(__file__).resolve().parents[2] / "kernels/simd/isas.h"

Variable = tuple[str, str, int]  # its name, its type, and its length if it is an array


def variables(declaration: str, constants: dict[str, str]) -> Iterator[Variable]:
    """Of one declaration, such as `const int16_t *start_costs, *end_costs`."""
    match = re.fullmatch(r"((?:const )?\w+) (.+)", declaration.strip())
    if not match:
        sys.exit(f"declarations.py: cannot read '{declaration}'")
    for stars, name, length in re.findall(r"(\**)(\w+)(?:\[(\w+)\])?", match[2]):
        yield name, f"{match[1]} {stars}".strip(), int(constants.get(length, length or "0"))


def describe(include: Path) -> dict[str, object]:
    source = "".join(path.read_text("utf-8") for path in sorted(include.rglob("*.h")))
    source = re.sub(r"/\*.*?\*/|\\\n", " ", source, flags=re.DOTALL)
    constants = dict(re.findall(r"(?m)^#define (\w+) +(\d+) *$", source))
    source = " ".join(re.sub(r"(?m)^#.*", "", source).split())

    def listed(text: str, separator: str) -> list[Variable]:
        parts = [part for part in text.split(separator) if part.strip() not in ("", "void")]
        return [variable for part in parts for variable in variables(part, constants)]

    enums = {
        name: {key: int(value) for key, value in re.findall(r"(\w+) = (\d+)", body)}
        for name, body in re.findall(r"typedef enum (\w+) \{(.*?)\}", source)
    }
    slowest_first = ["AUTO", *re.findall(r"SET\(a, b, \w+, (\w+)", ISA_LIST.read_text("utf-8"))]
    isa_keys = [f"SOFTBIT_ISA_{name}" for name in slowest_first]
    enums["softbit_isa"] = {key: enums["softbit_isa"][key] for key in isa_keys}
    return {
        "enums": enums,
        "structs": {
            name: listed(body, ";")
            for name, body in re.findall(r"typedef struct (\w+) \{(.*?)\}", source)
        },
        "functions": {
            name: (result.strip(), listed(parameters, ","))
            for result, name, parameters in re.findall(r"SOFTBIT_API (.+?)(\w+)\((.*?)\);", source)
        },
    }


if __name__ == "__main__":
    print(json.dumps(describe(Path(sys.argv[1]))))
