"""Who works on which packet, and what they note of it."""
