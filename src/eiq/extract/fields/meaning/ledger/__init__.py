"""What was expected and not found, and ink that was found and not explained. Both reach a person."""
