"""How the loss from one ignition changes with the wind: `python examples/wind_sweep.py`."""

import pandas as pd

import wildfire

study = wildfire.load_study("eaton").changed(hours=8)

rows = []
for speed_mph in (15, 30, 45):
    windy = study.changed(wind={"speed_mph": speed_mph, "from_deg": 30, "epsilon_mph": 5})
    whole = wildfire.spread(windy).whole
    fires = (whole.forecast, whole.worst, whole.ceiling)
    rows.append((speed_mph, len(whole.worst.outage_period), *(fire.shed_mwh for fire in fires)))

columns = ["gust_mph", "lines_out", "forecast_mwh", "worst_mwh", "ceiling_mwh"]
table = pd.DataFrame(rows, columns=columns)
print(table.round().to_string(index=False))
