"""Statistics that test for a break in trend."""
