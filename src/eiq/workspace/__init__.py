"""What is kept: files, packets, decisions and history. Call `opening.setup.open_workspace` first."""
