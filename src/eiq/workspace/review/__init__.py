"""What a reviewer does to a packet: decisions, edits, waivers, letters and confirming."""
