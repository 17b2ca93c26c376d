"""Laying a result over what was measured: footage of a test, or a table of data."""
