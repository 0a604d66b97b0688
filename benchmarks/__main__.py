"""`python -m benchmarks [SECTION]...` prints the tables of docs/performance.md."""

import os
import platform
import sys
from importlib import import_module

import psutil

from benchmarks.table import markdown

# Section -> module and function. Modules load on demand: some need PyPSA or a browser.
SECTIONS = {
    "fire": ("fire", "ratios"),
    "grid": ("grid", "ratios"),
    "studies": ("studies", "studies"),
    "what-ifs": ("studies", "what_ifs"),
    "feel": ("feel", "feel"),
    "atlas": ("studies", "atlas"),
    "fire-growth": ("fire", "growth"),
    "grid-growth": ("grid", "growth"),
}


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in SECTIONS]:
        sys.exit(f"No section {unknown[0]}. Choose from {', '.join(SECTIONS)}.")
    memory_gb = psutil.virtual_memory().total / 2**30
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory_gb:.0f} GB, "
        f"Python {platform.python_version()}"
    )
    for name in names or SECTIONS:
        module, function = SECTIONS[name]
        rows = []
        for row in getattr(import_module(f"benchmarks.{module}"), function)():
            print(*row.cells().values(), sep=" · ", file=sys.stderr, flush=True)
            rows.append(row)
        print(f"\n## {name}\n\n{markdown(rows)}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
