"""Records in and out, and from one year to the next."""
