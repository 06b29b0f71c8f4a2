"""``python -m benchmarks [NAME ...]``: print each ratio and its target as a Markdown table."""

import os
import platform
import sys
import tempfile
from importlib import import_module
from pathlib import Path

from benchmarks.common import Result

NAMES = ("curves", "archive", "logger", "bubbles", "handbook", "site")


def main(names: list[str]) -> None:
    """Run the named benchmarks, or all of them. A miss is reported, and is not an error."""
    if unknown := set(names) - set(NAMES):
        sys.exit(f"No benchmark {', '.join(unknown)}. Choose from: {', '.join(NAMES)}.")
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    print("| Work / baseline | Ours | Baseline | Ratio | Target | |\n|---|--:|--:|--:|--:|---|")
    for name in names or NAMES:
        with tempfile.TemporaryDirectory(prefix="pumplib-bench-") as scratch:
            for result in import_module(f"benchmarks.{name}").measure(Path(scratch)):
                print(_row(result), flush=True)


def _row(result: Result) -> str:
    cells = [result.work]
    cells += (f"{float(f'{v:.3g}'):g} {result.unit}" for v in (result.ours, result.baseline))
    cells += [f"{result.ratio:.3g}", "", ""]
    if result.at_most is not None:
        cells[-2:] = (
            f"{result.at_most:.2g}",
            "met" if result.ratio <= result.at_most else "**missed**",
        )
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    main(sys.argv[1:])
