"""A packet's stored values: made from a reconciling, and merged with what reviewers decided."""
