"""The model's distributions, as pure functions of arrays."""
