"""eiq layout check: what of a layout is found on a scan, and what is not."""
