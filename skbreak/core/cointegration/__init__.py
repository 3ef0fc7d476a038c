"""Statistics that test for cointegration."""
