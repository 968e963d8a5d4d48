"""The sorted ink, gathered into words and read."""
