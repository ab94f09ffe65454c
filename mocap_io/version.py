"""The version of the whole package. Raise it, and the one in CITATION.cff, for each release."""

VERSION = "0.3.0"
