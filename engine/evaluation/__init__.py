"""Measures of agreement between two labellings."""
