"""Where pages are read: here, in processes, or on a cluster."""
