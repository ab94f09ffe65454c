"""From the chains' samples to one labelling, and how good it is."""
