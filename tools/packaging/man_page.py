"""Prints softbit(1), made from the --help of the program that is named and of each command."""

import re
import subprocess
import sys
from collections.abc import Iterator

COMMAND_LIST = re.compile(r"\w+ is one of these")


def escaped(text: str) -> str:
    text = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    text = "".join(c if c.isascii() else rf"\[u{ord(c):04X}]" for c in text)
    return rf"\&{text}" if text.startswith(".") else text


def rows(lines: list[str]) -> list[tuple[str, str]]:
    """A term starts in the third column, and its meaning follows after two spaces or more."""
    found = []
    for row in re.split(r"\n(?=  \S)", "\n".join(lines)):
        term, *meaning = re.split(r"\s{2,}", row.strip())
        found.append((term, " ".join(meaning)))
    return found


def describe(paragraph: str) -> Iterator[str]:
    heading, *lines = paragraph.splitlines()
    if heading == "Options:" or COMMAND_LIST.match(heading):
        yield from [".PP", escaped(heading)]
        for term, meaning in rows(lines):
            yield from [".TP", rf"\fB{escaped(term)}\fR", escaped(meaning)]
    elif heading == "Example:":
        yield from [".PP", heading, ".IP", ".EX", *(escaped(line[2:]) for line in lines), ".EE"]
    else:
        yield from [".PP", *map(escaped, [heading, *lines])]


def sections(program: str, command: list[str]) -> Iterator[str]:
    text = subprocess.check_output([program, *command, "--help"], text=True)
    usage, *paragraphs = text.strip().split("\n\n")
    usage = rf"\fB{escaped(usage.removeprefix('Usage: '))}\fR"
    if command:
        yield from [f'.SH "{escaped(" ".join(["softbit", *command]))}"', usage]
    else:
        summary = paragraphs[0].splitlines()[0].rstrip(".")
        yield from [".SH NAME", rf"softbit \- {summary[0].lower()}{summary[1:]}"]
        yield from [".SH SYNOPSIS", usage, ".SH DESCRIPTION"]
    for paragraph in paragraphs:
        yield from describe(paragraph)
    for paragraph in filter(COMMAND_LIST.match, paragraphs):
        for name, _ in rows(paragraph.splitlines()[1:]):
            yield from sections(program, [*command, name])


if __name__ == "__main__":
    _, softbit, version = sys.argv
    print(f'.TH SOFTBIT 1 "" "softbit {version}" "User Commands"', ".nh", ".ad l", sep="\n")
    print(*sections(softbit, []), sep="\n")
