"""Lays a layout over a sheet: its sections, labels, columns and rows, and a slot for each field."""
