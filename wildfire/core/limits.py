"""The stated limits on input. Each is far above real use, and is checked before the work."""

from wildfire.core.errors import InputError

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 1024 * 2**20
ARCHIVE_MEMBERS = 2_000
TABLE_ROWS = 1_000_000
PERIMETER_VERTICES = 2_000_000
ROUTE_PARTS = 500  # of one line
DRAWN_VERTICES = 500
BUSES = 200_000
PRINTED_BUSES = 300_000  # buses × (hours + contingencies), in the reference engine's dispatch
PERIODS = 168
LINES = 10
HARDENED = 10_000
OPENED = 1_500  # each open line holds a dense row of flows in memory
FUEL_BREAKS = 20
NAME_LENGTH = 200
CELLS = 4_000_000  # in the window of a landscape fire
REGIONS = 256
AREA_MILES = 400
PERIMETER_AGE_HOURS = 72  # a fire that is left unfought for longer says nothing of a real one
GUST_MPH = 200
WIND_STATIONS = 5_000  # or grid points, in one file
ATLAS_SOLVES = 200_000


def require_at_most(count: float, limit: float, what: str, where: str) -> None:
    """Refuse `count` of `what` (a plural noun) in `where` (a file or setting) past `limit`."""
    if count > limit:
        raise InputError(f"{where}: {count:,.0f} {what}, but the limit is {limit:,.0f}.")
