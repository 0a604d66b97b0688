"""The dashboard. Serve it with `wildfire app` or `streamlit run app.py`."""

from wildfire.ui import shell

shell.navigate().run()
