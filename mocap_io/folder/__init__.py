"""A folder as a whole: which files are takes, which belong together, and which takes differ."""
