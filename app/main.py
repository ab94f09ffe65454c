"""`panel serve app` runs this once for each tab."""

from app.server.tabs import open_tab

open_tab().servable()
