"""Which of the library's functions need floating point, from the objects of an Arm build.

It follows what the linker does with --gc-sections: each function and each table has a section, and
a section keeps those that its relocations name.
"""

import re
from collections.abc import Iterable

from measure import output_of
from targets import Library

Section = tuple[str, str]  # the object's name, and its own

# The helpers of a CPU without the unit, or without doubles.
HELPER = re.compile(r"__aeabi_(c?[fd](?!iv0)\w+|u?[il]2[fd])$")
# What such a CPU would call one for. It moves and negates a float in its own registers.
ARITHMETIC = re.compile(r"\tv(?!mov|neg|abs|ldr|str)[a-z]+(\.[a-z]\d+)*\.f(32|64)")


def listed(library: Library, option: str, heading: str) -> Iterable[tuple[Section, str]]:
    """What objdump prints about each section."""
    text = output_of(library.target.tool("objdump"), option, library.archive)
    members = re.split(r"(?m)^(\S+\.o): +file format.*", text)[1:]
    for member, listing in zip(members[::2], members[1::2]):
        parts = re.split(heading, listing)[1:]
        yield from (((member, name), body) for name, body in zip(parts[::2], parts[1::2]))


def symbols(library: Library) -> tuple[dict[str, Section], dict[tuple[str, str], Section]]:
    """Where each global symbol is defined, and each symbol of each object."""
    shared, own = {}, {}
    for (member, _), table in listed(library, "-t", r"(SYMBOL TABLE):"):
        for scope, section, name in re.findall(r"(?m)^\w+ ([lg]).{6} (\.\S+)\t.* (\S+)$", table):
            own[member, name] = (member, section)
            if scope == "g":
                shared[name] = (member, section)
    return shared, own


def needing_floating_point(library: Library) -> set[str]:
    """The global names that link any of it."""
    shared, own = symbols(library)
    code = listed(library, "-d", r"Disassembly of section (\S+):")
    waiting = [section for section, text in code if ARITHMETIC.search(text)]
    users: dict[Section, set[Section]] = {}
    for section, text in listed(library, "-r", r"RELOCATION RECORDS FOR \[(\S+)\]:"):
        for name in re.findall(r"R_ARM_\w+ +([\w.]+)", text):
            if HELPER.match(name):
                waiting.append(section)
            elif used := own.get((section[0], name)) or shared.get(name):
                users.setdefault(used, set()).add(section)
    needing: set[Section] = set()
    while waiting:
        if (section := waiting.pop()) not in needing:
            needing.add(section)
            waiting += users.get(section, ())
    return {name for name, section in shared.items() if section in needing}
