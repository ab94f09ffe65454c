"""The commands of `mocapseg`. Each imports what it needs when run, so that `--help` is instant."""
