"""`python -m benchmarks [SECTION]...` prints the tables of docs/performance.md.

It fails if the two sides of a ratio disagree, or if a ratio is below its target.
"""

import argparse
import os
import platform
import sys
from importlib import import_module
from pathlib import Path

import psutil

from benchmarks.table import markdown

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
    "seeds": ("landscape", "seeds"),
    "advice": ("advice", "advice"),
    "shutoff": ("shutoff", "against_big_m"),
    "shutoff-county": ("shutoff", "counties"),
    "feel": ("feel", "feel"),
    "atlas": ("atlas", "atlas"),
    "fire-growth": ("fire", "growth"),
    "grid-growth": ("grid", "growth"),
}
# These take the path of a checkout of the released version.
AGAINST_A_RELEASE = {
    "release-what-ifs": ("release", "what_ifs"),
    "release-runs": ("release", "whole_runs"),
}


def main(names: list[str], release: Path | None = None) -> None:
    sections = SECTIONS | AGAINST_A_RELEASE
    if unknown := [name for name in names if name not in sections]:
        sys.exit(f"No section {unknown[0]}. Choose from {', '.join(sections)}.")
    names = names or list(sections if release else SECTIONS)
    if AGAINST_A_RELEASE.keys() & names and not (release and (release / "wildfire").is_dir()):
        sys.exit("Give a checkout of the released version, as --release FOLDER.")
    memory_gb = psutil.virtual_memory().total / 2**30
    print(
        f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, {memory_gb:.0f} GB, "
        f"Python {platform.python_version()}, load average {psutil.getloadavg()[0]:.1f}"
    )
    missed = []
    for name in names:
        module, function = sections[name]
        arguments = [release] if name in AGAINST_A_RELEASE else []
        rows = []
        for row in getattr(import_module(f"benchmarks.{module}"), function)(*arguments):
            print(*row.cells().values(), sep=" · ", file=sys.stderr, flush=True)
            rows.append(row)
        print(f"\n## {name}\n\n{markdown(rows)}", flush=True)
        missed += [row.work for row in rows if row.missed]
    if missed:
        sys.exit(f"Below its target: {'; '.join(missed)}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", help=", ".join(SECTIONS | AGAINST_A_RELEASE))
    parser.add_argument("--release", type=Path, help="a checkout of the released version")
    given = parser.parse_args()
    main(given.sections, given.release)
