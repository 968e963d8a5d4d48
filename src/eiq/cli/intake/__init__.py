"""The commands that take paper into a workspace."""
