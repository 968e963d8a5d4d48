"""What a reviewer decides about values and rows."""
