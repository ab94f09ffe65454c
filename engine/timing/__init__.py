"""Below the bout: marked events to all the others, and a bout to its repetitions."""
