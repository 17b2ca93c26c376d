"""Closed forms, published cases and benchmarks."""
