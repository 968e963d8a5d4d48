"""What reviewers did, kept so that it can be undone."""
