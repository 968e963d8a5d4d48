"""Whether the numbers make sense: what can be recomputed, and what a kind of source should report."""
