"""Pages' readings to a packet's fields: whose each one is, and the value that is proposed for it."""
