"""Benchmarks, and the screenshots of the docs."""
