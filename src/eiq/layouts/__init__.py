"""What forms look like: sections, labels, columns and kinds of value."""
