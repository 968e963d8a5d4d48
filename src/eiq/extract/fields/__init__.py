"""A packet's sheets, a layout and any expected values to fields. It touches no pixel."""
