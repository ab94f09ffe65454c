"""A session as the browser is shown it: topics, motion on demand, and Bokeh charts."""
