"""Names from examples: what a project passes to `engine.labeling`, and makes of its answers."""
