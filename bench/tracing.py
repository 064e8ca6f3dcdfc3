"""Which AArch64 instructions a benchmark case runs, and how often, as QEMU sees it."""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from subprocess import PIPE, Popen

from measure import fail, output_of

BRANCH = re.compile(r"(b|bl|br|blr|b\.\w+|cbn?z|tbn?z|ret|svc)\b")
INSTRUCTION = re.compile(r"(?m)^ +(\w+):\t([^/<\n]+)")
# QEMU also ends what it translates at a time at a page's end, or after this many instructions.
PAGE_BYTES, MOST_INSTRUCTIONS = 4096, 512


@dataclass
class Block:
    """Instructions that always run together."""

    address: int
    runs: int
    instructions: list[str]


class Program:
    def __init__(self, path: Path) -> None:
        listing = output_of("aarch64-linux-gnu-objdump", "-d", "--no-show-raw-insn", path)
        self.path = path
        self.code = {int(at, 16): " ".join(i.split()) for at, i in INSTRUCTION.findall(listing)}
        self.mark = int(re.findall(r"(\w+) <trace_mark>:", listing)[0], 16)

    def entries(self, case: str) -> tuple[Counter[int], str]:
        """How often each translated piece is entered between the marks; and what is printed."""
        command = ["qemu-aarch64", "-cpu", "cortex-a76", "-d", "exec,nochain", str(self.path)]
        command += case.split("/")
        entered: Counter[int] = Counter()
        marks, complaint = 0, ""
        with Popen(command, stdout=PIPE, stderr=PIPE, text=True) as qemu:
            assert qemu.stdout and qemu.stderr
            for line in qemu.stderr:
                if not line.startswith("Trace"):
                    complaint += line
                elif (address := int(line.split("/")[1], 16)) == self.mark:
                    marks += 1
                elif marks == 1:
                    entered[address] += 1
            output = qemu.stdout.read()
        if qemu.returncode != 0 or marks != 2:
            fail(f"{case}: {complaint.strip() or 'it did not run'}")
        return entered, output

    def blocks(self, case: str) -> tuple[list[Block], float, str]:
        """What one call runs, with its units of work and their name."""
        entered, output = self.entries(case)
        runs: Counter[int] = Counter()
        for start, count in entered.items():
            for address in range(start, start + 4 * MOST_INSTRUCTIONS, 4):
                runs[address] += count
                if BRANCH.match(self.code[address]) or (address + 4) % PAGE_BYTES == 0:
                    break
        blocks: list[Block] = []
        for address in sorted(runs):
            if runs[address - 4] != runs[address] or BRANCH.match(self.code[address - 4]):
                blocks.append(Block(address, runs[address], []))
            blocks[-1].instructions.append(self.code[address])
        items, unit = output.split(maxsplit=1)
        return blocks, float(items), unit.strip()
