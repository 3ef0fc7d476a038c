"""Stored fits: their formats, their migrations, and the old paths that they name."""
