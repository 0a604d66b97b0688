"""The dashboard. Serve it with `wildfire app` or `streamlit run app.py`."""

from wildfire.core.shutdown import limit_grace_period
from wildfire.ui import shell

limit_grace_period()
shell.navigate().run()
