"""The commands that read scans and check tables."""
