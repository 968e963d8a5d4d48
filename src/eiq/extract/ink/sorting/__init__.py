"""A page's ink, sorted into print, rules, writing and marks."""
