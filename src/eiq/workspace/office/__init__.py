"""Running the office: the tray, who works on what, notes, the season, and finding things."""
