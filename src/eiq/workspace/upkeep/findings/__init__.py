"""Runs the rules on a stored packet, and applies its waivers."""
