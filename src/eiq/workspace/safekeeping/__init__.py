"""Originals, history and backups, and the checks that nothing is lost."""
