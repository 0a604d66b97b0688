"""The dashboard. Serve it with `wildfire app` or `streamlit run app.py`.

With the latter, a stalled connection can hold up Ctrl+C until a page has loaded and run this file.
"""

from wildfire.core.shutdown import limit_grace_period
from wildfire.ui import shell
from wildfire.ui.runtime.edit_order import keep_edits_in_order
from wildfire.ui.runtime.navigation import keep_page_changes

limit_grace_period()
keep_page_changes()
keep_edits_in_order()
shell.navigate().run()
