"""The base classes of the tests."""
