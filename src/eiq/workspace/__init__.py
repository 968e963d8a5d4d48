"""What is kept: files, packets, decisions and history. Call `setup.open_workspace` before importing the rest."""
