"""Where the benchmarks find public data and worked problems."""

import os
from pathlib import Path


def shared() -> Path:
    folder = Path(os.environ.get("WILDFIRE_SHARED", "../shared"))
    if not folder.is_dir():
        raise SystemExit(f"{folder} is missing; set WILDFIRE_SHARED to the folder of test data.")
    return folder
