"""Says which slot each word, blank and mark belongs to, and how surely."""
