"""The commands for the review site, its users and its supervision."""
