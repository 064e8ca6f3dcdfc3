"""An upper bound of a call's stack, from the call graphs that GCC's -fcallgraph-info writes."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from measure import ROOT
from targets import Image

NODE = re.compile(r'node: \{ title: "([^"]+)" label: "[^"]*\\n(\d+) bytes \(([\w,]+)\)')
EDGE = re.compile(r'edge: \{ sourcename: "([^"]+)" targetname: "([^"]+)"(?: label: "([^"]+)")?')

OWN_TABLE = re.compile(r"#define (\w+) SIMD_APPLY\(SIMD_TABLE, [^()]*\)\.(\w+)")


@dataclass(eq=False)
class Function:
    object: str
    name: str
    frame_bytes: int
    bounded: bool
    callees: list["Function"] = field(default_factory=list)
    pointers: set[str] = field(default_factory=set)  # the names of those that it calls through

    def shares_family(self, other: "Function") -> bool:
        return self.object.split("+")[:-1] == other.object.split("+")[:-1]


def pointer_name(place: str) -> str:
    """Of the call at FILE:LINE:COLUMN: `load` for kernels->load(...). Empty if it is not plain."""
    file, line, column = place.rsplit(":", 2) if place else ("", "", "")
    text = Path(file).read_text().splitlines()[int(line) - 1][int(column) - 1 :] if file else ""
    call = re.match(r"(?:SIMD_PICK\([^()]*\)|[\w.>-])*?(\w+)\(", text)
    return call[1] if call else ""


class CallGraph:
    def __init__(self, folder: Path) -> None:
        self.functions: list[Function] = []
        self.globals: dict[str, Function] = {}
        headers = "".join(path.read_text() for path in (ROOT / "kernels").rglob("*.h"))
        self.table_macros: dict[str, str] = dict(OWN_TABLE.findall(headers))
        units = []
        for path in sorted(folder.glob("*.ci")):
            text = path.read_text()
            own = {  # a static function's title starts with its file
                title: Function(path.stem, title.split(":")[-1], int(size), kind != "dynamic")
                for title, size, kind in NODE.findall(text)
            }
            self.functions += own.values()
            self.globals |= {title: own[title] for title in own if ":" not in title}
            units.append((own, text))
        for own, text in units:
            for caller, callee, place in EDGE.findall(text):
                if callee == "__indirect_call":
                    own[caller].pointers.add(pointer_name(place))
                elif known := own.get(callee) or self.globals.get(callee):
                    own[caller].callees.append(known)
        called = {callee for function in self.functions for callee in function.callees}
        self.only_pointed_at = set(self.functions) - called - set(self.globals.values())

    def unbounded(self) -> list[str]:
        """The functions that recurse, or whose frame has no fixed size."""

        def recurses(start: Function) -> bool:
            seen, waiting = set(), list(start.callees)
            while waiting:
                if (function := waiting.pop()) not in seen:
                    seen.add(function)
                    waiting += function.callees
            return start in seen

        return [f"{f.object}: {f.name}" for f in self.functions if not f.bounded or recurses(f)]

    def may_reach(self, caller: Function, pointer: str, linked: list[Function]) -> list[Function]:
        """A call through a table stays in its family, where it reaches the pointer's namesake. If
        that has another name, it may be any function that nothing calls directly. A macro for
        a member of another file's table reaches that member's namesake, in any family."""
        if member := self.table_macros.get(pointer):
            return [f for f in linked if f.name == member and f in self.only_pointed_at]
        family = [f for f in linked if f is not caller and f.shares_family(caller)] or linked
        if caller.object.endswith(".simd"):
            family = [f for f in family if f.object == caller.object]
        pointed_at = [f for f in family if f in self.only_pointed_at]
        namesakes = [f for f in family if f.name == pointer]
        if set(namesakes) & set(pointed_at):
            return namesakes
        return pointed_at or [f for f in linked if f in self.only_pointed_at]

    def stack_bytes(self, names: list[str], image: Image) -> int:
        """The most that any of these takes, in a program that links the image."""
        linked = [f for f in self.functions if (f.object, f.name) in image.functions]
        depths: dict[Function, int] = {}

        def depth(function: Function) -> int:
            if function not in depths:
                depths[function] = 0  # nothing recurses, so a guess that leads back here is wrong
                callees = list(function.callees)
                for pointer in sorted(function.pointers):
                    callees += self.may_reach(function, pointer, linked)
                below = max(map(depth, callees), default=0)
                depths[function] = function.frame_bytes + below
            return depths[function]

        return max(depth(self.globals[name]) for name in names)
