"""Opens a workspace, and tells which processes are at work in it."""
