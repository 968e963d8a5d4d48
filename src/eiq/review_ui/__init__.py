"""The web site on which people take scans in, review them and export records."""
