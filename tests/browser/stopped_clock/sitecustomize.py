"""On a server's PYTHONPATH, this has it and its workers take the time from a file, if it exists."""

import itertools
import os
from datetime import datetime
from pathlib import Path

from wildfire.io.remote import clock

_FILE, _true_time = Path(os.environ["WILDFIRE_HOME"], "clock", "now"), clock.now

clock.now = lambda: datetime.fromisoformat(_FILE.read_text()) if _FILE.exists() else _true_time()
clock.elapsed_s = itertools.count(step=60).__next__  # so no gap between requests is waited out
