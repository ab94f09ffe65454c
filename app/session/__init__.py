"""One browser tab's work: its project, its sampler and its files. Nothing here knows Panel."""
