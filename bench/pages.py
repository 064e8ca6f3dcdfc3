"""Tables that a script keeps in a page of the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Optional

from measure import fail


def three_figures(value: float) -> str:
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def markdown_table(heading: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1) -> str:
    """The columns after the first `labels` hold numbers, and are set to the right."""
    rule = ["---"] * labels + ["--:"] * (len(heading) - labels)
    return "\n".join(f"| {' | '.join(row)} |" for row in [heading, rule, *rows])


def publish(text: str, page: Optional[Path], name: str) -> None:
    """Prints the text, or puts it between <!-- NAME --> and <!-- /NAME --> in the page."""
    if page is None:
        print(text)
        return
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    parts = re.split(f"(?s){start}.*?{end}", page.read_text()) if page.is_file() else []
    if len(parts) != 2:
        print(text)  # it took long to measure
        fail(f"{page}: expected a page that has {start} and {end}, once")
    page.write_text(f"{start}\n{text}\n{end}".join(parts))
