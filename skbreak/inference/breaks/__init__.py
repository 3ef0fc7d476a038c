"""Choices about breaks: how many, of what kind, and how sure their dates are."""
