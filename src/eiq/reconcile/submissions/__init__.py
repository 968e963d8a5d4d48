"""One site's year as the filer sent it, and the earlier years' records that it is laid on."""
