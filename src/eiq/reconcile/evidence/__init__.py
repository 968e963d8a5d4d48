"""Sums, habits and calibration: how sure a value is, and why a person is asked."""
