"""The code tables, and matching to them."""
