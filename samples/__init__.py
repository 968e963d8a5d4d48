"""A seeded generator of marked-up EIQ packets with their truth. It feeds tests, training and the demo."""
