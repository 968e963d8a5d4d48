"""A picture of paper, made even and upright."""
