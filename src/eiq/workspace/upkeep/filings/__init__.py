"""A packet as a site's year: what was filed, how it came, and its full records."""
