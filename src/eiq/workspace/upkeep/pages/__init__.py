"""A packet's stored pages: their order, their readings, and pairing them again."""
