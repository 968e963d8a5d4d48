"""Arrivals to pages in packets."""
