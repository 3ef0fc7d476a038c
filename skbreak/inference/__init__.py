"""Null distributions, and the procedures that need them. Arrays in, arrays out."""
