"""`python -m benchmarks [SECTION]...` prints the tables of docs/performance.md.

It fails if the two sides of a ratio disagree, or if a ratio is below its target.
"""

import os
import platform
import sys
from importlib import import_module

import psutil

from benchmarks.table import Ratio, markdown

# Section -> module and function. Modules load on demand: some need PyPSA or a browser.
SECTIONS = {
    "fire": ("fire", "ratios"),
    "grid": ("grid", "ratios"),
    "pypsa-scopf": ("against_pypsa", "secured"),
    "pypsa-day": ("against_pypsa", "congested_day"),
    "fire-floors": ("fire", "floors"),
    "grid-floor": ("grid", "floors"),
    "time-limit": ("studies", "time_limit"),
    "studies": ("studies", "studies"),
    "what-ifs": ("studies", "what_ifs"),
    "landscape-kernel": ("landscape", "kernel"),
    "landscape": ("landscape", "what_ifs"),
    "advice": ("advice", "advice"),
    "shutoff": ("shutoff", "against_big_m"),
    "shutoff-county": ("shutoff", "counties"),
    "feel": ("feel", "feel"),
    "atlas": ("atlas", "atlas"),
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
    missed = []
    for name in names or SECTIONS:
        module, function = SECTIONS[name]
        rows = []
        for row in getattr(import_module(f"benchmarks.{module}"), function)():
            print(*row.cells().values(), sep=" · ", file=sys.stderr, flush=True)
            rows.append(row)
        print(f"\n## {name}\n\n{markdown(rows)}", flush=True)
        missed += [row.work for row in rows if isinstance(row, Ratio) and row.missed]
    if missed:
        sys.exit(f"Below its target: {'; '.join(missed)}.")


if __name__ == "__main__":
    main(sys.argv[1:])
