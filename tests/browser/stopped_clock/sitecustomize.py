"""On a server's PYTHONPATH, this has it and its workers read the time from a file."""

import os
from datetime import datetime
from pathlib import Path

from wildfire.io.remote import clock

clock.now = lambda: datetime.fromisoformat(Path(os.environ["TEST_CLOCK_FILE"]).read_text())
