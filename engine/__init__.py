"""Arrays to behaviours."""
