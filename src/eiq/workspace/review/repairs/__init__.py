"""What a reviewer does to a page that was badly read."""
