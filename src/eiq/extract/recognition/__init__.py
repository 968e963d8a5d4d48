"""A crop to its likeliest values, and the models that ship."""
