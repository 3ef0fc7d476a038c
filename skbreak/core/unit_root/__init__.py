"""Unit-root statistics: the Dickey-Fuller regression, lag rules, and a file for each test."""
