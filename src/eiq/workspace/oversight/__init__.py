"""What a supervisor sets and watches: users, settings, blind checks and measures."""
