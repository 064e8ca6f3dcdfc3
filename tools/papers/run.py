"""Runs a paper's curves, keeps their counts, and puts its plots and tables in the manual."""

import json
import shlex
import subprocess
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Optional, Union

from measure import fail, output_of
from pages import markdown_table, publish

from .figures import Curve, Figure, verdict, with_minus

FORMAT = {"format": "softbit-counts", "version": 1}
MOST_FRAMES = 20_000_000  # ends a point that makes no errors
QUICK_FRAMES = 500  # a quick run does a curve's first point again, if it is no longer
# What `softbit sim` needs to go on from a file. It works out the rest again.
CURVE_KEYS = ("format", "version", "softbit", "scenario", "parameters", "errors", "axis")
POINT_KEYS = ("frames", "frame_errors", "bit_errors", "failed_frames", "state")

Cell = Union[str, Figure]


def read_counts(path: Path) -> dict[str, Any]:
    """Each curve by its name, as a file of results."""
    if not path.exists():
        return {}
    try:
        counts = json.loads(path.read_text())
        if any(counts[key] != value for key, value in FORMAT.items()):
            fail(f"{path}: found {counts['format']} {counts['version']}, expected {FORMAT}")
        return {
            name: {
                **curve,
                "kernels": counts["kernels"],
                "figures": [],
                "points": [{**p, "fer": 0, "ber": 0, "seconds": 0} for p in curve["points"]],
            }
            for name, curve in counts["curves"].items()
        }
    except (KeyError, TypeError, ValueError) as error:
        fail(f"{path}: the counts are damaged: {error!r}")


def write_counts(path: Path, curves: dict[str, Curve]) -> None:
    """A line for each curve, and no times, so that the same run gives the same file."""
    kernels, lines = {}, []
    for name, curve in sorted(curves.items()):
        kernels.update(curve.results["kernels"])
        kept = {key: curve.results[key] for key in CURVE_KEYS}
        kept["points"] = [
            {key: point[key] for key in (kept["axis"], *POINT_KEYS)} for point in curve.points
        ]
        lines.append(f'"{name}":{json.dumps(kept, separators=(",", ":"))}')
    head = json.dumps({**FORMAT, "kernels": kernels}, sort_keys=True)[:-1]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(head + ', "curves": {\n' + ",\n".join(lines) + "\n}}\n")


def tallies(results: dict[str, Any]) -> list[tuple[int, int, int]]:
    return [(p["frames"], p["frame_errors"], p["bit_errors"]) for p in results["points"]]


@dataclass
class Run:
    """One paper's. Its work is kept in `folder` until `finish` puts it in `docs`."""

    softbit: Path
    launcher: list[str]
    threads: list[str]
    folder: Path
    docs: Path
    counts: dict[str, Any]
    quick: bool
    curves: dict[str, Curve] = field(default_factory=dict)
    plots: list[Path] = field(default_factory=list)
    tables: dict[tuple[str, str], str] = field(default_factory=dict)
    faults: list[str] = field(default_factory=list)

    def curve(self, name: str, command: str, errors: int = 0, frames: int = MOST_FRAMES) -> Curve:
        """`command` follows `softbit sim`. Each point ends on `errors`, or else on `frames`."""
        path = self.folder / f"{name}.json"
        if self.quick and name not in self.counts:
            fail(f"{name} has no stored counts; run without --quick")
        if name in self.counts and not path.exists():
            saved = self.counts[name]
            again = self.quick and saved["points"][0]["frames"] <= QUICK_FRAMES
            path.write_text(json.dumps({**saved, "points": saved["points"][again:]}))
        limits = ["--errors", str(errors)] * (errors > 0) + ["--max-frames", str(frames)]
        words = ["sim", *command.split(), *limits]
        print(f"{name}: softbit {shlex.join(words)}", flush=True)
        launch = [*self.launcher, str(self.softbit), *words, *self.threads, "-o", str(path)]
        try:
            status = subprocess.run(launch, stdout=subprocess.DEVNULL, check=False).returncode
        except OSError as error:
            fail(f"{launch[0]}: {error.strerror}")
        if status != 0:
            fail(f"{name} ended with {status}; if its counts no longer hold, give --afresh")
        self.curves[name] = Curve(json.loads(path.read_text()))
        if self.quick and tallies(self.curves[name].results) != tallies(self.counts[name]):
            self.faults.append(f"{name}: found other counts than those stored")
        return self.curves[name]

    def plot(
        self,
        name: str,
        title: str,
        curves: dict[str, Curve],
        key: str = "fer",
        keep: Optional[Callable[[str, float], bool]] = None,
    ) -> None:
        files = [self.folder / f"drawn-{i}.json" for i in range(len(curves))]
        for path, (label, curve) in zip(files, curves.items()):
            path.write_text(json.dumps({**curve.firm(key, keep).results, "label": label}))
        self.plots.append(self.folder / f"{name}.svg")
        output_of(self.softbit, "plot", *files, "--y", key, "--title", title, "-o", self.plots[-1])
        for path in files:
            path.unlink()

    def table(
        self, page: str, name: str, heading: str, rows: Iterable[Sequence[Cell]], labels: int = 1
    ) -> None:
        """For the place that `<!-- name -->` marks in a page. Bars part the `heading`."""
        cells = [[str(cell) for cell in row] for row in rows]
        self.faults += [
            f"{page}: {row[0]}: {cell}" for row in cells for cell in row if "not stated" in cell
        ]
        self.tables[page, name] = markdown_table(heading.split(" | "), cells, labels)

    def claims(self, page: str, name: str, rows: Iterable[tuple[str, str, Figure]]) -> None:
        """Each row has what is claimed, the paper's figure or "", and the measured one."""
        cells: list[list[Cell]] = []
        for claim, published, measured in rows:
            errors = "" if measured.refusal else f"{measured.errors:,.0f}"
            cells.append(
                [
                    with_minus(claim),
                    with_minus(published),
                    measured,
                    errors,
                    verdict(published, measured),
                ]
            )
        self.table(page, name, "claim | the paper | measured | errors | verdict", cells)

    def finish(self, counts: Path) -> None:
        """A quick run compares its tables with the manual's, and any other replaces them."""
        for (page, name), text in self.tables.items():
            if not self.quick:
                publish(text, self.docs / page, name)
            elif f"<!-- {name} -->\n{text}\n<!-- /" not in (self.docs / page).read_text():
                self.faults.append(f"{page}: the table '{name}' should be\n{text}")
        if not self.quick:
            write_counts(counts, self.curves)
            for plot in self.plots:
                (self.docs / "plots" / plot.name).write_bytes(plot.read_bytes())
        # The counts now hold all of it, and a file left here would outrank newer ones.
        for path in [*self.plots, *(self.folder / f"{name}.json" for name in self.curves)]:
            path.unlink()
