"""A study of one's own grid: `python examples/own_grid.py` writes its briefing to `briefing/`."""

from pathlib import Path

import wildfire

here = Path(__file__).parent
study = wildfire.Study.checked(
    {
        "name": "Foothill loop",
        "start": "2025-08-14T14:00",
        "hours": 12,
        "ignition": {"lat": 38.0, "lon": -120.5},
        "files": {"grid": here / "foothill.m", "buses": here / "foothill_buses.csv"},
        "wind": {"speed_mph": 35, "from_deg": 270},
    }
)

result = wildfire.run(study).protect(budget=1)
print(result)
print(result.tables["whole-grid-lines"].to_string(index=False))
result.export("briefing")
