"""A table as people save it, to rows."""
