"""From a person's examples to names for the rest of the motion."""
